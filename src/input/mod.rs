//! Layouts, wind records and visibility records, as people have them.
