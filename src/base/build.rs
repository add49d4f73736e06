fn main() {
    // The models are compiled in, and Cargo cannot see that by itself.
    println!("cargo::rerun-if-changed=../../config/models");
}
