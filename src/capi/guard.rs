//! Handles that calls can change: one call at a time, none after a panic, and freeing at any moment.
//!
//! The lock is only ever tried. So a second thread and a callback that re-enters are both refused instead of blocked,
//! and parking_lot never creates its thread-local state.

use std::sync::Arc;

use parking_lot::RwLock;

use super::boundary::call;
use super::error::hunch_error;
use super::failure::{Failure, Result};
use super::pointer::{Handle, borrow, free, give};
use super::status::{HUNCH_ERROR_BUSY, HUNCH_ERROR_POISONED, hunch_status};
use super::unwind::unless_refused;
use crate::Interrupter;

/// The host's share of a value. Each running call holds another, so the value outlives a handle that is freed early.
pub struct Guarded<T> {
    slot: Arc<RwLock<Slot<T>>>,
    /// It is outside the lock, because it is needed just when the lock is taken.
    pub interrupter: Interrupter,
}

struct Slot<T> {
    value: T,
    /// Set while a call changes the value, so that it stays set if that call panics.
    poisoned: bool,
}

/// Hands a value to the host, who ends its life with [`abandon`].
pub fn guard<T, H: Handle<Value = Guarded<T>>>(value: T, interrupter: Interrupter) -> *mut H {
    give(Guarded { slot: Arc::new(RwLock::new(Slot { value, poisoned: false })), interrupter })
}

/// Frees the handle, and stops the call that may be running on it.
///
/// # Safety
/// As for [`free`].
pub unsafe fn abandon<T, H: Handle<Value = Guarded<T>>>(handle: *mut H) {
    // SAFETY: the caller's promise. Running calls took their share when they began, and do not use the handle again.
    unsafe {
        if let Ok(guarded) = borrow(handle) {
            guarded.interrupter.interrupt();
        }
        free(handle);
    }
}

/// Runs the body as the only call on the handle.
///
/// # Safety
/// The handle is null, or lives until the body begins.
pub unsafe fn exclusive<T: Send, H: Handle<Value = Guarded<T>>, R>(
    handle: *const H,
    body: impl FnOnce(&mut T) -> Result<R>,
) -> Result<R> {
    // SAFETY: the caller's promise. The borrow ends with this statement.
    let share = Arc::clone(&unsafe { borrow(handle) }?.slot);
    let mut slot = share.try_write().ok_or_else(busy::<H>)?;
    if std::mem::replace(&mut slot.poisoned, true) {
        return Err(poisoned::<H>());
    }
    // The library mends a handle after its own refusals. Any other comes from copying arguments or results.
    let result = unless_refused(|| body(&mut slot.value));
    slot.poisoned = false;
    result
}

/// The body of a function that changes a setting, which cannot fail once the handle is free.
///
/// # Safety
/// As for [`exclusive`] and [`call`].
pub unsafe fn configure<T: Send, H: Handle<Value = Guarded<T>>>(
    handle: *const H,
    error: *mut *mut hunch_error,
    change: impl FnOnce(&mut T),
) -> hunch_status {
    let body = |value: &mut T| {
        change(value);
        Ok(())
    };
    // SAFETY: the caller's promise.
    unsafe { call(error, || exclusive(handle, body)) }
}

/// Runs the body beside any others that only read.
///
/// # Safety
/// As for [`exclusive`].
pub unsafe fn shared<T: Send + Sync, H: Handle<Value = Guarded<T>>, R>(
    handle: *const H,
    body: impl FnOnce(&T) -> Result<R>,
) -> Result<R> {
    // SAFETY: the caller's promise. The borrow ends with this statement.
    let share = Arc::clone(&unsafe { borrow(handle) }?.slot);
    let slot = share.try_read().ok_or_else(busy::<H>)?;
    if slot.poisoned { Err(poisoned::<H>()) } else { body(&slot.value) }
}

fn busy<H: Handle>() -> Failure {
    Failure::new(HUNCH_ERROR_BUSY, format!("another call is running on {}", H::NAME))
}

fn poisoned<H: Handle>() -> Failure {
    Failure::new(HUNCH_ERROR_POISONED, format!("{} can only be freed, after a fault in an earlier call", H::NAME))
}
