//! What native code asks of any object: conversion, equality, order and hashing.

mod compare;
pub mod convert;
mod hashing;
