//! A whole session in C, with each of its growths refused in turn.

use std::ptr::{null, null_mut};

use super::assume::*;
use super::list::*;
use super::model::*;
use super::options::*;
use super::packed::hunch_packed;
use super::possible::*;
use super::program::*;
use super::reasons::*;
use super::solver::*;
use super::status::*;
use super::step::HUNCH_VALUE_TRUE;
use crate::base::refusing;

const TEXT: &str = r#"name(X,f("thing",X)) :- item(X). 1 { in(X,1..2) } 1 :- item(X). :- in(X,B), in(X+1,B).
    full(B) :- B = 1..2, #sum { X : in(X,B) } > 3. #minimize { X : in(X,2) }. #heuristic in(X,1) : item(X). [X]"#;

/// Gives the number of atoms in a model, or the first status that is not OK. Frees every handle either way.
unsafe fn session(options: *const hunch_options) -> Result<usize, hunch_status> {
    let (mut program, mut copy, mut solver, mut model) = (null_mut(), null_mut(), null_mut(), null_mut());
    let (mut atoms, mut unpacked, mut packed) = (null_mut(), null_mut(), hunch_packed::default());
    let (mut possible, mut explanation, mut repair) = (null_mut(), null_mut(), null_mut());
    let ok = |status| if status == HUNCH_OK { Ok(()) } else { Err(status) };
    let mut calls = || {
        ok(hunch_program_new(&mut program, null_mut()))?;
        ok(hunch_program_add_integer_facts(program, c"item".as_ptr(), 1, [1, 2, 3].as_ptr(), 3, null_mut()))?;
        ok(hunch_program_add_text(program, c"t".as_ptr(), TEXT.as_ptr().cast(), TEXT.len(), null_mut()))?;
        ok(hunch_program_copy(program, &mut copy, null_mut()))?;
        ok(hunch_solver_new(copy, options, &mut solver, null_mut()))?;
        ok(hunch_solver_solve(solver, &mut model, null_mut()))?;
        ok(hunch_model_atoms(model, &mut atoms, null_mut()))?;
        ok(hunch_list_format(atoms, &mut null(), &mut null(), null_mut()))?;
        ok(hunch_list_pack(atoms, &mut packed, null_mut()))?;
        ok(hunch_list_unpack(&packed, &mut unpacked, null_mut()))?;
        ok(hunch_program_add_facts(program, unpacked, null_mut()))?;
        ok(hunch_solver_possible_atoms(solver, c"in".as_ptr(), 2, 0, 6, &mut possible, null_mut()))?;
        let all = [0, 1, 2, 3, 4, 5].map(|index| hunch_list_get(possible, index));
        ok(hunch_solver_assume(solver, all.as_ptr(), [HUNCH_VALUE_TRUE; 6].as_ptr(), 6, null_mut()))?;
        ok(hunch_solver_solve(solver, &mut null_mut(), null_mut()))?;
        ok(hunch_solver_explain(solver, &mut explanation, null_mut()))?;
        ok(hunch_solver_next_repair(solver, null(), &mut repair, null_mut()))?;
        Ok(hunch_list_count(unpacked))
    };
    let result = calls();
    if !program.is_null() {
        assert_eq!(hunch_program_allow_includes(program, 0, null_mut()), HUNCH_OK, "a refusal poisons nothing");
    }
    [explanation, repair].into_iter().for_each(|reasons| hunch_reasons_free(reasons));
    [atoms, unpacked, possible].into_iter().for_each(|list| hunch_list_free(list));
    hunch_model_free(model);
    hunch_solver_free(solver);
    [program, copy].into_iter().for_each(|program| hunch_program_free(program));
    result
}

#[test]
fn each_refused_growth_is_an_error() {
    for grounding in [c"eager", c"lazy"] {
        // SAFETY: every handle is used between its making and its freeing.
        unsafe {
            let mut options = null_mut();
            assert_eq!(hunch_options_new(&mut options, null_mut()), HUNCH_OK);
            assert_eq!(hunch_options_set(options, c"grounding".as_ptr(), grounding.as_ptr(), null_mut()), HUNCH_OK);
            for granted in 0.. {
                let (result, was_refused) = refusing(granted, || session(options));
                assert_eq!(result, if was_refused { Err(HUNCH_ERROR_MEMORY_LIMIT) } else { Ok(10) }, "at {granted}");
                if !was_refused {
                    assert!(granted > 100);
                    break;
                }
            }
            hunch_options_free(options);
        }
    }
}

#[test]
fn a_refused_load_leaves_the_program_as_it_was() {
    let mut program = crate::Program::new();
    program.add_text("first", "p(f(a)).").unwrap();
    let more = "p(g(1..2)). p(f(b)). p(f(c)). p(f(d)). p(f(e)). q(X) :- p(X).";
    let atoms = |program: &crate::Program| {
        crate::Solver::new(program, &crate::Options::new()).unwrap().solve().unwrap().unwrap().atoms().len()
    };
    for granted in 0.. {
        if refusing(granted, || program.add_text("more", more)).0.is_ok() {
            assert!(granted > 0);
            break;
        }
        assert_eq!(atoms(&program), 1);
    }
    assert_eq!(atoms(&program), 14);
}
