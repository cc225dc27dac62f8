//! Keeping `dlclose` and `FreeLibrary` safe.
//!
//! Starting a thread makes Rust's runtime leave a destructor on the calling thread, and take a thread-specific key that
//! it never gives back. If the library were then unloaded, the first could run after its code is gone, and a host that
//! reloads it would run out of the second. On Windows any thread-local variable may take such a key, so there the
//! library stays from its first call on. macOS never unloads a library that has thread-local variables.

/// Makes the shared object that holds this code stay in the process. A main program stays anyway.
#[cfg(target_os = "linux")]
pub fn stay_loaded() {
    let mut object = std::mem::MaybeUninit::uninit();
    // SAFETY: `dladdr` fills in the struct if it succeeds. With `RTLD_NOLOAD`, `dlopen` runs no code.
    unsafe {
        if libc::dladdr(stay_loaded as *const _, object.as_mut_ptr()) != 0 {
            libc::dlopen(object.assume_init().dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE);
        }
    }
}

#[cfg(windows)]
pub fn stay_loaded() {
    use std::ffi::c_void;

    const PIN: u32 = 1;
    const FROM_ADDRESS: u32 = 4;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetModuleHandleExW(flags: u32, address: *const c_void, module: *mut *mut c_void) -> i32;
    }

    let mut module = std::ptr::null_mut();
    // SAFETY: with `FROM_ADDRESS` the address is only compared, and the place for the module can be written.
    unsafe { GetModuleHandleExW(PIN | FROM_ADDRESS, stay_loaded as *const c_void, &mut module) };
}

#[cfg(not(any(target_os = "linux", windows)))]
pub fn stay_loaded() {}
