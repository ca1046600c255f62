using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Batches;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Ingest.Decoding;

/// <summary>Turns a message into the change it asks for. Whatever the bytes, the answer is a value and never an exception.</summary>
/// <param name="readsOrigins">Fills <see cref="Change.Origin"/>, which the stream itself has no use for.</param>
public sealed class MessageDecoder(Settings settings, bool readsOrigins = false)
{
    internal static readonly JsonDocumentOptions JsonOptions =
        new() { MaxDepth = MessageLimits.MaxDepth, AllowDuplicateProperties = false };

    private readonly RecordDecoder records = new(settings, readsOrigins);

    public Change Decode(Topic topic, Message message)
    {
        if (message.Value is not byte[] value)
        {
            return DecodeTombstone(topic, message.Key);
        }

        if (value.Length > MessageLimits.MaxBytes)
        {
            return new Rejection(null, $"the message has {value.Length} bytes, and the limit is {MessageLimits.MaxBytes}.");
        }

        if (BatchReader.IsBatch(value))
        {
            return new BatchReader(topic, records).Read(value);
        }

        if (!Utf8.IsValid(value))
        {
            return new Rejection(null, "the message is not UTF-8 text.");
        }

        return FlatJsonRecord.TryRead(value) is FlatJsonRecord flat
            ? records.Decode(topic, new FieldReader(flat))
            : DecodeAnyJson(topic, value);
    }

    internal Change DecodeAnyJson(Topic topic, byte[] value)
    {
        try
        {
            int start = value.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0;
            using var document = JsonDocument.Parse(value.AsMemory(start), JsonOptions);
            return document.RootElement.ValueKind == JsonValueKind.Object
                ? records.Decode(topic, new FieldReader(new JsonRecord(document.RootElement)))
                : new Rejection(null, "a record must be one JSON object.");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // The second is how a string with half a surrogate pair is reported.
            return NotJson(error);
        }
    }

    internal static Rejection NotJson(Exception error) =>
        new(null, $"not valid JSON: {error.Message.Split([" LineNumber:", " Change the reader"], 2, StringSplitOptions.None)[0]}");

    private Change DecodeTombstone(Topic topic, byte[]? key)
    {
        if (key is not { Length: > 0 } || !Utf8.IsValid(key) || Encoding.UTF8.GetCharCount(key) > MessageLimits.MaxIdLength)
        {
            return new Rejection(null, "a message with no value needs a key that names the record to withdraw.");
        }

        string text = Encoding.UTF8.GetString(key);
        return topic == Topic.Covariates
            ? CovariateDecoder.DecodeKey(text, settings.Grid.Cells)
            : new RecordChange(text, Revision: 0, Observation: null);
    }
}
