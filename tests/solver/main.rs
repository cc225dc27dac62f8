//! The solver through its public interface: examples with known outcomes, and seeded properties against the naive
//! definitions in [`naive`].

mod answer_sets;
mod assumptions;
mod best_fit;
mod changes;
mod clicks;
mod debugging;
mod decisions;
mod diagnosis;
mod directives;
mod explanations;
mod extension;
mod functions;
mod growth;
mod guided_numbers;
mod helpers;
mod improving;
mod interrupts;
mod jumping;
mod learning;
mod limits;
mod live;
mod modifiers;
mod naive;
mod numbers;
mod optimisation;
mod paper;
mod parts;
mod possible;
mod promotion;
mod randomness;
mod relaxation;
mod repairs;
mod sharing;
mod support;
mod symmetries;
