using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace StreamCarbon.Ingest.Transports.Kafka;

/// <summary>Asks for the ids that brokers give topics since Kafka 2.8.</summary>
/// <remarks>
/// The question goes to the controller. Where a cluster names none, the client does not refuse it but lets it time out.
/// So until one answer has come, only the first question is waited for, and only briefly.
/// </remarks>
internal sealed class KafkaTopicIds(IAdminClient admin, TimeSpan timeout)
{
    private static readonly TimeSpan FirstWait = TimeSpan.FromMilliseconds(500);

    private Task<DescribeTopicsResult>? question;
    private bool hasEverAnswered;

    /// <returns>The ids that are known.</returns>
    public Dictionary<string, string> Of(string[] names, CancellationToken cancellation)
    {
        hasEverAnswered |= question is { IsCompletedSuccessfully: true };
        if (names.Length == 0 || (!hasEverAnswered && question is { IsCompleted: false }))
        {
            return [];
        }

        TimeSpan wait = hasEverAnswered ? timeout : question is null ? FirstWait : TimeSpan.Zero;
        question = admin.DescribeTopicsAsync(TopicCollection.OfTopicNames(names), new DescribeTopicsOptions { RequestTimeout = timeout });
        Task.WaitAny([question], (int)wait.TotalMilliseconds, cancellation);
        return (question.IsCompletedSuccessfully ? question.Result.TopicDescriptions : [])
            .Where(topic => topic.TopicId is not (null or { MostSignificantBits.Value: 0, LeastSignificantBits.Value: 0 }))
            .ToDictionary(topic => topic.Name, topic => topic.TopicId.ToString());
    }
}
