//! Records: C structs that the host reads, and the memory that their pointers lead to.

use std::any::Any;
use std::ffi::c_char;
use std::rc::Rc;

use crate::Location;
use crate::base::Buffer;

/// A record: a place in the text of a program.
#[repr(C)]
pub struct hunch_location {
    /// The path of the file, or the name under which the text was added.
    pub file: *const c_char,
    /// The line, counted from 1.
    pub line: u32,
    /// The column in characters, counted from 1.
    pub column: u32,
}

/// Keeps values at fixed addresses until it is dropped. No count is ever shared, so it may be dropped on any thread.
#[derive(Default)]
pub struct Parts(Buffer<Rc<dyn Any>>);

impl Parts {
    pub fn keep<T: 'static>(&mut self, value: T) -> *const T {
        let kept = Rc::new(value);
        let address = Rc::as_ptr(&kept);
        self.0.push(kept);
        address
    }

    pub fn array<T: 'static>(&mut self, items: Vec<T>) -> *const T {
        let address = items.as_ptr();
        self.keep(items);
        address
    }

    /// An array of pointers to records, whose size is then no part of the ABI.
    pub fn rows<T, R: 'static>(&mut self, items: &[T], row: impl Fn(&T, &mut Self) -> R) -> *const *const R {
        let keep_row = |item| {
            let row = row(item, self);
            self.keep(row)
        };
        let rows: Buffer<_> = items.iter().map(keep_row).collect();
        self.array(rows.into())
    }

    /// A C string. A NUL that a message quotes from a program becomes the sign for NUL, so that it cuts nothing off.
    pub fn message(&mut self, text: &str) -> *const c_char {
        let terminated = text.replace('\0', "\u{2400}") + "\0";
        self.array(terminated.into_bytes()).cast()
    }

    pub fn location(&mut self, location: &Location) -> *const hunch_location {
        let file = self.message(&location.file);
        self.keep(hunch_location { file, line: location.line, column: location.column })
    }
}

/// A record with its parts. The record comes first, so a pointer to the whole is a pointer to the record.
#[repr(C)]
pub struct Owned<R> {
    pub record: R,
    parts: Parts,
}

impl<R> Owned<R> {
    pub fn new(build: impl FnOnce(&mut Parts) -> R) -> Self {
        let mut parts = Parts::default();
        Self { record: build(&mut parts), parts }
    }
}

/// Hands a record to the host, who ends its life with [`free_record`].
pub fn give_record<R>(build: impl FnOnce(&mut Parts) -> R) -> *mut R {
    Box::into_raw(Box::new(Owned::new(build))).cast()
}

/// # Safety
/// The record is null, or came from [`give_record`] and is not used again.
pub unsafe fn free_record<R>(record: *mut R) {
    if !record.is_null() {
        // SAFETY: `give_record` made this pointer from a box of that type.
        drop(unsafe { Box::from_raw(record.cast::<Owned<R>>()) });
    }
}
