using System.Buffers;
using System.IO.Hashing;
using System.Text.Json;
using RocksDbSharp;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Applying;

/// <summary>The effects of the messages since the last write, which reach the state in one piece or not at all.</summary>
internal sealed class StateBuffer(StateStore state, int cellsPerTile, StreamPosition start) : IDisposable
{
    private const long MaxBytes = 64 << 20;

    private readonly WriteBatch batch = new();
    private readonly ArrayBufferWriter<byte> scratch = new();
    private readonly RecordBuffer records = new(state.Live);
    private readonly SheetBuffer sheets = new(state.Live, cellsPerTile);
    private readonly RecordCounts[] counts = [.. Topics.All.Select(start.Counts.GetValueOrDefault)];
    private long writtenTies = start.Ties;
    private long rejectBytes;

    /// <summary>Complete only just after a <see cref="Write"/>.</summary>
    public Changes Changes { get; set; } = new();

    public Dictionary<Topic, RecordCounts> Counts => Topics.All.ToDictionary(topic => topic, topic => counts[(int)topic]);

    public long Ties => writtenTies + records.NewTies + sheets.NewTies;

    public bool IsFull => records.Bytes + sheets.Bytes + rejectBytes >= MaxBytes;

    /// <param name="packed">As in <see cref="DecodedMessages.Records"/>.</param>
    public void Apply(Topic topic, ReadOnlyMemory<byte> packed)
    {
        for (var reader = new Unpacker(packed.Span); reader.HasMore;)
        {
            Outcome placed = reader.Read<Outcome>();
            Outcome applied = records.Apply(topic, reader.Piece(), new RecordVersion(packed[reader.PlaceOfPiece()]));
            Count(topic, placed == Outcome.Accepted ? applied : placed, 1);
        }
    }

    public void Apply(TopicPartition from, Effect effect)
    {
        switch (effect)
        {
            case CovariateEffect(Unit unit, int cell, CovariateChange change):
                ChangeSheet(unit, 1, sheet => sheet.Apply(cell, from.Partition, change.Revision, change.Values) ? 1 : 0);
                break;
            case CovariateRowsEffect(Unit unit, ReadOnlyMemory<int> cells, CovariateRows rows):
                ChangeSheet(unit, cells.Length, sheet => sheet.Apply(cells.Span, from.Partition, rows));
                break;
            case FilteredEffect filtered:
                Count(from.Topic, filtered.Outcome, filtered.Records);
                break;
            default:
                ApplyReject(from, (RejectEffect)effect);
                break;
        }
    }

    /// <param name="position">The offsets and counts that go with these effects.</param>
    public void Write(byte[] position, bool durably)
    {
        writtenTies = Ties;
        Changes.Units.UnionWith(records.ChangedUnits.Concat(sheets.ChangedUnits));
        records.MoveTo(batch, pageNumber: state.Sequence, scratch);
        sheets.MoveTo(batch, scratch);
        batch.Put(Keys.Of(Space.Position), position).Put(Keys.Of(Space.PendingChanges), Changes.ToBytes());
        state.Write(batch, durably);
        batch.Clear();
        rejectBytes = 0;
    }

    public void Dispose() => batch.Dispose();

    private void Count(Topic topic, Outcome outcome, int number) => counts[(int)topic] = counts[(int)topic].Add(outcome, number);

    private void ChangeSheet(Unit unit, int rows, Func<CovariateSheet, int> apply)
    {
        int news = sheets.Change(unit, apply);
        Count(Topic.Covariates, Outcome.Accepted, news);
        Count(Topic.Covariates, Outcome.Duplicate, rows - news);
    }

    private void ApplyReject(TopicPartition from, RejectEffect effect)
    {
        var page = RejectPage.Of(from, effect.Reject.Offset, ofRows: effect.Row > 0);
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(effect.Reject, StoredJson.Compact);
        batch.Put(Keys.Reject(page, effect.Reject.Offset, effect.Row, XxHash3.Hash(json)), json);
        rejectBytes += json.Length;
        Changes.RejectPages.Add(page);
        Count(from.Topic, Outcome.Rejected, 1);
    }
}
