//! Enums whose values have names, as on the command line.

/// The error of parsing a name that no [`Chip`](crate::Chip), [`Region`](crate::Region),
/// [`Quirk`](crate::Quirk) or [`Filter`](crate::Filter) has.
///
/// ```
/// use famiplay::Region;
///
/// assert_eq!("PAL".parse(), Ok(Region::Pal));
/// assert_eq!(Region::Pal.to_string(), "pal");
/// let error = "secam".parse::<Region>().unwrap_err();
/// assert_eq!(error.to_string(), r#"no region is named "secam"; expected ntsc, pal, dendy"#);
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("no {noun} is named {name:?}; expected {}", known.join(", "))]
pub struct ParseNameError {
    pub(crate) noun: &'static str,
    pub(crate) name: String,
    pub(crate) known: &'static [&'static str],
}

/// Gives an enum `ALL`, `name`, `Display` and `FromStr` from one list of its values and their names.
macro_rules! names {
    ($type:ident, $noun:literal, { $($value:ident: $name:literal,)+ }) => {
        impl $type {
            /// Every value that this version has.
            pub const ALL: &[Self] = &[$(Self::$value),+];

            /// The name used on the command line and in JSON, and by `Display` and `FromStr`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$value => $name,)+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::ParseNameError;

            /// Takes a [name](Self::name), in upper or lower case.
            fn from_str(name: &str) -> Result<Self, Self::Err> {
                let found = Self::ALL.iter().find(|value| value.name().eq_ignore_ascii_case(name));
                found.copied().ok_or_else(|| $crate::ParseNameError {
                    noun: $noun,
                    name: name.to_owned(),
                    known: &[$($name),+],
                })
            }
        }
    };
}

pub(crate) use names;
