//! The `cpt` program.

#[cfg(target_os = "linux")]
mod huge_pages;
mod platform;

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: huge_pages::HugePages = huge_pages::HugePages;

fn main() -> std::process::ExitCode {
    platform::prepare();
    cpt::run_command_line()
}
