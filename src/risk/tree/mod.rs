//! Fault trees and event trees.
