using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Ingest.Transports.Embedded;
using StreamCarbon.Ingest.Transports.Kafka;

namespace StreamCarbon.Ingest.Transports;

public static class Transport
{
    public static ITransport Open(ProjectFolder project, Settings settings) =>
        settings.Kafka.IsEnabled ? new KafkaTransport(settings.Kafka) : new EmbeddedLog(project.Log);
}
