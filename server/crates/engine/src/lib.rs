//! Search with Brzozowski derivatives.
