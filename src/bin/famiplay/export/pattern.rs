//! The pattern of `--name`.

use std::str::FromStr;

/// A path without its extension, as folders and a file name with `{fields}`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Pattern {
    folders: Vec<Vec<Piece>>,
    file: Vec<Piece>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Piece {
    Text(String),
    Field(Field),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Field {
    Number,
    Track,
    Title,
    Artist,
    Album,
    File,
    Channel,
}

const FIELDS: [(&str, Field); 7] = [
    ("{number}", Field::Number),
    ("{track}", Field::Track),
    ("{title}", Field::Title),
    ("{artist}", Field::Artist),
    ("{album}", Field::Album),
    ("{file}", Field::File),
    ("{channel}", Field::Channel),
];

impl Pattern {
    pub(super) fn for_tracks() -> Self {
        let space = Piece::Text(" ".to_owned());
        Self {
            folders: Vec::new(),
            file: vec![Piece::Field(Field::Number), space, Piece::Field(Field::Title)],
        }
    }

    pub(super) fn for_joined_tracks() -> Self {
        Self { folders: Vec::new(), file: vec![Piece::Field(Field::Title)] }
    }

    pub(super) fn has_folders(&self) -> bool {
        !self.folders.is_empty()
    }

    pub(super) fn has_channel(&self) -> bool {
        let mut pieces = self.folders.iter().flatten().chain(&self.file);
        pieces.any(|piece| *piece == Piece::Field(Field::Channel))
    }

    /// The folders and the file name, which have yet to be made legal.
    pub(super) fn fill(&self, value: impl Fn(Field) -> String) -> (Vec<String>, String) {
        let fill = |pieces: &Vec<Piece>| -> String {
            let texts = pieces.iter().map(|piece| match piece {
                Piece::Text(text) => text.clone(),
                Piece::Field(field) => value(*field),
            });
            texts.collect()
        };
        (self.folders.iter().map(fill).collect(), fill(&self.file))
    }
}

impl FromStr for Pattern {
    type Err = String;

    fn from_str(pattern: &str) -> Result<Self, String> {
        let components = pattern.split(std::path::is_separator);
        let mut folders: Vec<_> = components.map(parse_component).collect::<Result<_, _>>()?;
        let file = folders.pop().unwrap_or_default();
        Ok(Self { folders, file })
    }
}

fn parse_component(mut rest: &str) -> Result<Vec<Piece>, String> {
    if ["", ".", ".."].contains(&rest) {
        return Err("a name must lie inside the output folder; choose the folder with -o".into());
    }
    let mut pieces = Vec::new();
    while let Some(brace) = rest.find(['{', '}']) {
        let (text, tail) = rest.split_at(brace);
        let Some((name, field)) = FIELDS.iter().find(|(name, _)| tail.starts_with(name)) else {
            let known = FIELDS.map(|(name, _)| name).join(", ");
            return Err(format!("unknown field; the fields are {known}"));
        };
        pieces.extend([Piece::Text(text.to_owned()), Piece::Field(*field)]);
        rest = &tail[name.len()..];
    }
    pieces.push(Piece::Text(rest.to_owned()));
    Ok(pieces)
}
