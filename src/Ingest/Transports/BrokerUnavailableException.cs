using StreamCarbon.Contracts;

namespace StreamCarbon.Ingest.Transports;

/// <summary>The broker did not answer. Trying again later may work.</summary>
public sealed class BrokerUnavailableException(string message) : OperationalException(message);
