fn main() {
    // This folder is compiled in, and Cargo cannot see that by itself.
    println!("cargo::rerun-if-changed=scenarios");
}
