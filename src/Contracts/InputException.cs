namespace StreamCarbon.Contracts;

/// <summary>Wrong usage or input, which the user can mend. The message says where, what, and what to do.</summary>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
