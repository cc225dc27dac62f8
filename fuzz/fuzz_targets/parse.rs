//! Any bytes are either loaded or refused with a place, and a term that parses prints as text that parses to it again.
#![no_main]

use hunch::{ErrorKind, Program, Term};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut program = Program::new();
    program.allow_includes(false);
    program.set_memory_limit(Some(64 << 20));
    if let Err(error) = program.add_bytes("input.lp", bytes) {
        let report = error.to_string();
        assert!(report.contains(error.message()), "{report}");
        assert!(error.location().is_some() || error.kind() == ErrorKind::MemoryLimit, "no location: {report}");
    }

    let Ok(text) = std::str::from_utf8(bytes) else { return };
    if let Ok(directive) = program.add_directive(text) {
        program.remove_directive(directive).expect("a directive that was just added can be removed");
    }
    if let Err(error) = program.set_constant_text("n", text) {
        assert!(!error.message().is_empty());
    }
    if let Ok(term) = text.parse::<Term>() {
        assert_eq!(term.to_string().parse::<Term>().ok(), Some(term));
    }
});
