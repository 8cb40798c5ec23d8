mod fallible_generator;
mod paper_listings;
mod renamed_import;
mod trait_signature;
