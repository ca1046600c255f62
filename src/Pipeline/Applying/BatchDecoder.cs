using System.Buffers;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline.Reading;

namespace StreamCarbon.Pipeline.Applying;

/// <summary>Decodes messages and places them on the grid. It keeps no state, so batches are decoded in parallel.</summary>
internal sealed class BatchDecoder(RunContext run)
{
    [ThreadStatic]
    private static ArrayBufferWriter<byte>? scratch;

    private readonly MessageDecoder decoder = new(run.Settings);

    public Input Decode(Input input)
    {
        if (input is not RawMessages(MessageBatch batch, var offsets))
        {
            return input;
        }

        ArrayBufferWriter<byte> records = scratch ??= new();
        records.ResetWrittenCount();
        var placer = new Placer(run.Method, run.Settings, records);
        var messages = new DecodedMessage[batch.Messages.Count];
        for (int index = 0; index < messages.Length; index++)
        {
            StoredMessage stored = batch.Messages[index];
            placer.Place(decoder.Decode(stored.Partition.Topic, stored.Message), stored);
            messages[index] = new DecodedMessage(stored.Partition, stored.Offset, records.WrittenCount, placer.Effects.Count);
        }

        return new DecodedMessages(messages, records.WrittenSpan.ToArray(), placer.Effects, offsets);
    }
}
