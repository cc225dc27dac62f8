//! Keeping `dlclose` safe once threads have been started.
//!
//! Starting a thread makes Rust's runtime leave a destructor on the calling thread, and take a thread-specific key that
//! it never gives back. If the library were then unloaded, the first could run after its code is gone, and a host that
//! reloads it would run out of the second.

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

#[cfg(not(target_os = "linux"))]
pub fn stay_loaded() {}
