//! Cases, golden files and the engine harness of patc.
