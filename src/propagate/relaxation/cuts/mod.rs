//! Cuts: rows that every integer point of the model satisfies, and the solution of its relaxation does not. Floating
//! point chooses them, and integers derive them.

mod clique;
mod cover;
mod knapsack;
mod rounding;
mod selection;
mod subtour;

pub(super) use selection::{add_cuts, add_subtour_cuts};
