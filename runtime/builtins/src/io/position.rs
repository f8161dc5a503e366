//! Positions in a text file, which count characters while the system counts bytes.
//!
//! Converting takes a scan of the file. Each scan leaves landmarks behind, and the next starts from
//! the nearest, so that `tell` or `seek` on every line costs a constant each.

use std::fs::File;
use std::io;

use ksjit_platform::file::read_at;

use super::codec::Codec;

const STRIDE: usize = 4096;

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub offset: u64,
    pub chars: u64,
}

#[derive(Default)]
pub(super) struct Landmarks {
    /// In order, about `STRIDE` bytes apart.
    places: Vec<Place>,
    /// Where the last scan ended.
    latest: Option<Place>,
}

impl Landmarks {
    /// Forgets what a change at `offset` may have moved. A line feed there could join a carriage
    /// return before it, so that place goes too.
    pub fn forget_from(&mut self, offset: u64) {
        self.places.truncate(self.places.partition_point(|place| place.offset < offset));
        self.latest = self.latest.filter(|place| place.offset < offset);
    }

    pub fn is_empty(&self) -> bool {
        self.places.is_empty() && self.latest.is_none()
    }

    /// The last place between characters that passes neither count in `limit`, nor the end of the
    /// file. The text begins at byte `start`.
    pub fn find(
        &mut self,
        file: &File,
        codec: Codec,
        start: u64,
        limit: Place,
    ) -> io::Result<Place> {
        let fits = |place: &Place| place.offset <= limit.offset && place.chars <= limit.chars;
        let landmark = self.places[..self.places.partition_point(fits)].last().copied();
        let nearest =
            landmark.into_iter().chain(self.latest.filter(fits)).max_by_key(|it| it.offset);
        let mut place = nearest.unwrap_or(Place { offset: start, chars: 0 });
        let mut chunk = [0; STRIDE];
        while place.offset < limit.offset && place.chars < limit.chars {
            let wanted = (limit.offset - place.offset).min(STRIDE as u64) as usize;
            let read = read_at(file, &mut chunk[..wanted], place.offset)?;
            let most = (limit.chars - place.chars) as usize;
            let (length, count) = codec.measure(&chunk[..read], most, read < STRIDE);
            if count == 0 {
                break;
            }
            if place.offset >= self.places.last().map_or(0, |it| it.offset) + STRIDE as u64 / 2 {
                self.places.push(place);
            }
            place =
                Place { offset: place.offset + length as u64, chars: place.chars + count as u64 };
            self.latest = Some(place);
        }
        Ok(place)
    }
}
