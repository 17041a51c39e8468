fn main() -> std::process::ExitCode {
    floodstudy::main()
}
