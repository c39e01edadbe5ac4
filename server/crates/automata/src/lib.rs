//! The classical constructions, decision procedures and search traces.
