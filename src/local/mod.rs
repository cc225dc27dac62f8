//! Local search on the problem, away from the trail. It only proposes: the engine completes and checks each candidate.

mod jump;
mod proposer;
mod referee;
mod routes;
mod schedule;
mod score;
mod seam;
mod searches;
mod sequences;

pub(crate) use seam::{Candidate, Goal, LocalSearch};
pub(crate) use searches::local_searches;
