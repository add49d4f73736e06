fn main() -> std::process::ExitCode {
    leadtime::cli::main()
}
