namespace StreamCarbon.Contracts;

/// <summary>A foreseen failure of the surroundings, such as an unreachable broker or a damaged file.</summary>
public class OperationalException(string message, Exception? cause = null) : Exception(message, cause);
