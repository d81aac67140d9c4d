//! The `casteljau` command. Its code is in `src/command/`.

use std::process::ExitCode;

fn main() -> ExitCode {
    casteljau::run_command(std::env::args_os().collect()).into()
}
