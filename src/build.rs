fn main() {
    // These folders are compiled into the binary, and Cargo cannot see that by itself.
    println!("cargo::rerun-if-changed=config");
    println!("cargo::rerun-if-changed=simulators/scenarios");
    println!("cargo::rerun-if-changed=src/service/page/assets");
}
