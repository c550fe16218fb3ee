//! Parts of the engine by themselves, in a file for each of its modules.

mod algebra;
mod center;
mod decomposition;
mod fields;
mod figure;
mod paths;
mod polytope;
mod routes;
mod scene;
mod survey;
