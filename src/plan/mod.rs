//! Runs the phases for a project, recomputing only what an edit touched.
