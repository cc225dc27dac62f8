//! The panic boundary, which a C program cannot reach while the library is correct.

use std::ffi::CStr;
use std::panic;
use std::process::Command;
use std::ptr::null_mut;

use super::boundary::call;
use super::error::*;
use super::guard::exclusive;
use super::options::*;
use super::status::*;
use super::unwind::{catch, in_host};

unsafe fn new_options() -> *mut hunch_options {
    let mut options = null_mut();
    assert_eq!(hunch_options_new(&mut options, null_mut()), HUNCH_OK);
    options
}

unsafe fn set_seed(options: *mut hunch_options) -> hunch_status {
    hunch_options_set(options, c"seed".as_ptr(), c"1".as_ptr(), null_mut())
}

#[test]
fn a_panic_poisons_its_handle_alone() {
    // SAFETY: every handle is used between its making and its freeing.
    unsafe {
        let (struck, other, mut error) = (new_options(), new_options(), null_mut());
        assert_eq!(call(&mut error, || exclusive(struck, |_| panic!("index {}", 7))), HUNCH_ERROR_PANIC);
        assert_eq!(CStr::from_ptr(hunch_error_message(error)), c"a fault in Hunch: index 7");
        assert_eq!(
            [struck, struck, other].map(|o| set_seed(o)),
            [HUNCH_ERROR_POISONED, HUNCH_ERROR_POISONED, HUNCH_OK]
        );
        hunch_error_free(error);
        hunch_options_free(struck);
        hunch_options_free(other);
    }
}

/// The hook belongs to the whole process, so this test runs itself again in a process of its own.
#[test]
fn only_the_hosts_panics_reach_the_hosts_hook() {
    const CHILD: &str = "HUNCH_TEST_CHILD";
    if std::env::var_os(CHILD).is_some() {
        panic::set_hook(Box::new(|info| eprintln!("{}", info.payload().downcast_ref::<&str>().unwrap())));
        assert!(catch::<()>(|| panic!("ours")).is_err());
        assert!(catch(|| Ok(in_host(|| panic::catch_unwind(|| panic!("in a callback")).is_err()))).unwrap());
        assert!(panic::catch_unwind(|| panic!("afterwards")).is_err());
        return;
    }
    let child = Command::new(std::env::current_exe().unwrap())
        .args(["only_the_hosts_panics_reach_the_hosts_hook", "--nocapture"])
        .env(CHILD, "1")
        .output()
        .unwrap();
    assert!(child.status.success());
    assert_eq!(String::from_utf8_lossy(&child.stderr), "in a callback\nafterwards\n");
}
