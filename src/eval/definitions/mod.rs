//! What a program defines: methods, constants, class variables and globals.

pub mod class_variables;
pub mod constants;
pub mod globals;
pub mod isolation;
pub mod methods;
