fn main() -> std::process::ExitCode {
    inhabit::main()
}
