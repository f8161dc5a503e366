//! Files on a disk, and what the system records about them.

use std::fs::File;
use std::io;
use std::path::Path;

use crate::sys;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Regular,
    /// A whole disk or a partition, which holds data as a regular file does.
    Disk,
    Other,
}

/// The times are in seconds from the start of 1970.
#[derive(Clone, Copy, Debug)]
pub struct Status {
    pub kind: Kind,
    pub device: u64,
    /// Tells the file from others on its device.
    pub serial: u64,
    pub owner: u32,
    pub group: u32,
    pub size: u64,
    /// The bits for kind and permissions that scripts see, which are those of C's `stat`.
    pub mode: u32,
    pub read: f64,
    pub written: f64,
    /// When this record last changed.
    pub changed: f64,
}

impl Status {
    /// Follows links.
    pub fn of_path(path: &Path) -> io::Result<Status> {
        sys::file::path_status(path)
    }

    /// Does not follow a link that the path ends in.
    pub fn of_link(path: &Path) -> io::Result<Status> {
        sys::file::link_status(path)
    }

    pub fn of_file(file: &File) -> io::Result<Status> {
        sys::file::file_status(file)
    }

    pub fn is_same_file(&self, other: &Status) -> bool {
        (self.device, self.serial) == (other.device, other.serial)
    }
}

/// One read at an offset, which leaves the file's own position where it was.
pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    sys::file::read_at(file, buffer, offset)
}

/// Opens the same file for reading, whatever it is open for and whatever has become of its name.
pub fn reopen_for_reading(file: &File) -> io::Result<File> {
    sys::file::reopen_for_reading(file)
}

/// `mode` is as in [`Status`]. With `parents`, this makes all that are missing on the way too.
pub fn make_directory(path: &Path, mode: u32, parents: bool) -> io::Result<()> {
    sys::file::make_directory(path, mode, parents)
}
