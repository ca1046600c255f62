using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline.Reading;

namespace StreamCarbon.Pipeline.Applying;

/// <summary>Decodes messages and places them on the grid. It keeps no state, so batches are decoded in parallel.</summary>
internal sealed class BatchDecoder(RunContext run)
{
    private readonly MessageDecoder decoder = new(run.Region.Grid, run.Method.Allometries);

    public Input Decode(Input input)
    {
        if (input is not RawMessages(MessageBatch batch, var offsets))
        {
            return input;
        }

        var placer = new Placer(run.Region, run.Settings.Years);
        var messages = new DecodedMessage[batch.Messages.Count];
        for (int index = 0; index < messages.Length; index++)
        {
            StoredMessage stored = batch.Messages[index];
            placer.Place(decoder.Decode(stored.Partition.Topic, stored.Message), stored);
            messages[index] = new DecodedMessage(stored.Partition, stored.Offset, placer.Records.Length, placer.Effects.Count);
        }

        return new DecodedMessages(messages, placer.Records, placer.Effects, offsets);
    }
}
