//! Writes ICU's Thai dictionary, with the rules that its line segmenter needs, to standard output.

use std::error::Error;
use std::io;

use icu_provider::dynutil::UpcastDataPayload;
use icu_provider::export::{DataExporter, ExportMarker};
use icu_provider::prelude::*;
use icu_provider_blob::export::BlobExporter;
use icu_segmenter::provider::{
    Baked, SegmenterBreakGraphemeClusterV1, SegmenterBreakLineV1, SegmenterDictionaryExtendedV2,
};

fn copy<M: DataMarker>(blob: &BlobExporter, name: &str) -> Result<(), Box<dyn Error>>
where
    Baked: DataProvider<M>,
    ExportMarker: UpcastDataPayload<M>,
{
    let name = DataMarkerAttributes::from_str_or_panic(name);
    let id = DataIdentifierBorrowed::for_marker_attributes(name);
    let payload = Baked.load(DataRequest { id, ..Default::default() })?.payload;
    blob.put_payload(M::INFO, id, &ExportMarker::upcast(payload))?;
    Ok(blob.flush(M::INFO, Default::default())?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut blob = BlobExporter::new_with_sink(Box::new(io::stdout()));
    copy::<SegmenterBreakLineV1>(&blob, "")?;
    copy::<SegmenterBreakGraphemeClusterV1>(&blob, "")?;
    copy::<SegmenterDictionaryExtendedV2>(&blob, "thaidict")?;
    blob.close()?;
    Ok(())
}
