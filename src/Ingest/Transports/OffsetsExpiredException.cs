using StreamCarbon.Contracts;

namespace StreamCarbon.Ingest.Transports;

/// <summary>Messages vanished while they were being read. Describing the topics again tells which.</summary>
public sealed class OffsetsExpiredException() : OperationalException("Kafka no longer holds offsets that it has just listed.");
