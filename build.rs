//! Links the C++ library into the command where the compiler has it as an archive.
//!
//! Loading the shared library takes a third of a run on a small file.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "cadical")]
    if let Some(folder) = folder_with_archive() {
        // The linker looks here first, and so finds the archive before the shared library.
        println!("cargo::rustc-link-arg-bins=-L{}", folder.display());
    }
}

#[cfg(feature = "cadical")]
fn folder_with_archive() -> Option<std::path::PathBuf> {
    const ARCHIVE: &str = "libstdc++.a";
    if std::env::var("CARGO_CFG_TARGET_OS").ok()? != "linux" {
        return None;
    }
    let mut compiler = cc::Build::new().cpp(true).try_get_compiler().ok()?.to_command();
    let found = compiler.arg(format!("-print-file-name={ARCHIVE}")).output().ok()?.stdout;
    let folder = std::path::PathBuf::from(std::env::var_os("OUT_DIR")?);
    std::fs::copy(std::str::from_utf8(&found).ok()?.trim(), folder.join(ARCHIVE)).ok()?;
    Some(folder)
}
