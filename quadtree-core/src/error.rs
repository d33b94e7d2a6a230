/// Why work on a map stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// [`Progress::cancel`](crate::Progress::cancel) was called.
    #[error("cancelled")]
    Cancelled,
    /// The work would exceed a limit on size or memory. The text says which.
    #[error("{0}")]
    TooLarge(String),
    /// An argument or a structure breaks a rule. The text says which.
    #[error("{0}")]
    Invalid(String),
    /// Whatever a map was read from or written to failed.
    #[error(transparent)]
    External(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    /// Wraps the failure of a source or a sink.
    pub fn external(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::External(cause.into())
    }
}

impl From<std::io::Error> for Error {
    fn from(cause: std::io::Error) -> Self {
        Self::external(cause)
    }
}

/// The result of work that reads a stream or can be cancelled.
pub type Result<T, E = Error> = std::result::Result<T, E>;
