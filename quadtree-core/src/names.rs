/// Gives an enum of choices `ALL`, `name` and `Display`, from the name of each variant.
#[doc(hidden)]
#[macro_export]
macro_rules! names {
    ($kind:ty { $($variant:ident => $name:literal,)* }) => {
        impl $kind {
            /// Every choice.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name, as the command spells it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        impl std::fmt::Display for $kind {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }
    };
}
