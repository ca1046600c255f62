using System.IO.Hashing;
using System.Text.Json;
using RocksDbSharp;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Applying;

/// <summary>The effects of the messages since the last write, which reach the state in one piece or not at all.</summary>
internal sealed class StateBuffer(StateStore state) : IDisposable
{
    private const long MaxBytes = 64 << 20;
    private const int BytesPerRecord = 400;
    private const int BytesPerClaim = 48;

    private readonly WriteBatch batch = new();
    private readonly Dictionary<(Topic Topic, string Id), RecordVersions> records = [];
    private readonly Dictionary<Unit, CovariateSheet> sheets = [];
    private readonly HashSet<Unit> changedSheets = [];

    // An estimate of the memory that all this takes.
    private long bytes;

    public Changes Changes { get; set; } = new();

    public long Ties { get; set; }

    public bool IsFull => bytes >= MaxBytes;

    public Outcome Apply(TopicPartition partition, long offset, Effect effect)
    {
        Outcome applied = effect switch
        {
            RecordEffect record => ApplyRecord(partition.Topic, record),
            CovariateEffect covariates => ApplyCovariates(partition.Partition, covariates),
            RejectEffect reject => ApplyReject(RejectPage.Of(partition, offset), reject),
            _ => effect.Outcome,
        };
        return effect.Outcome == Outcome.Accepted ? applied : effect.Outcome;
    }

    /// <param name="position">The offsets and counts that go with these effects.</param>
    public void Write(byte[] position, bool durably)
    {
        foreach (Unit unit in changedSheets)
        {
            batch.Put(Keys.Of(Space.Sheet, unit.Tile, unit.Year), sheets[unit].ToBytes());
        }

        batch.Put(Keys.Of(Space.Position), position).Put(Keys.Of(Space.PendingChanges), Changes.ToBytes());
        state.Write(batch, durably);
        batch.Clear();
        records.Clear();
        sheets.Clear();
        changedSheets.Clear();
        bytes = 0;
    }

    public void Dispose() => batch.Dispose();

    private Outcome ApplyRecord(Topic topic, RecordEffect effect)
    {
        byte[] identity = Keys.Identity(topic, effect.Id);
        RecordVersions before = records.GetValueOrDefault((topic, effect.Id)) ?? RecordVersions.FromBytes(state.Live.Get(identity));
        if (before.Has(effect.Version))
        {
            return Outcome.Duplicate;
        }

        RecordVersions after = records[(topic, effect.Id)] = before.With(effect.Version);
        batch.Put(identity, after.ToBytes());
        bytes += BytesPerRecord + (2 * effect.Version.Content.Length);
        Ties += (after.IsTied ? 1 : 0) - (before.IsTied ? 1 : 0);
        if (before.Winner?.SaysTheSame(after.Winner!) != true)
        {
            SetInTiles(identity, before.Winner?.Units ?? [], content: null);
            SetInTiles(identity, after.Winner!.Units, after.Winner.Content);
            return before.Winner is { Units: [_, ..] } ? Outcome.Replacing : Outcome.Accepted;
        }

        return Outcome.Accepted;
    }

    private void SetInTiles(byte[] identity, Unit[] units, byte[]? content)
    {
        foreach (Unit unit in units)
        {
            batch.Set(Keys.TileRecord(unit, identity), content);
            bytes += content?.Length ?? 0;
            Changes.Units.Add(unit);
        }
    }

    private Outcome ApplyCovariates(int partition, CovariateEffect effect)
    {
        if (!sheets.TryGetValue(effect.Unit, out CovariateSheet? sheet))
        {
            sheet =
                sheets[effect.Unit] = CovariateSheet.FromBytes(state.Live.Get(Keys.Of(Space.Sheet, effect.Unit.Tile, effect.Unit.Year)));
            bytes += (long)sheet.Claims * BytesPerClaim;
        }

        (int claimsBefore, int tiesBefore) = (sheet.Claims, sheet.TiesIn(effect.Cell));
        if (!sheet.Apply(effect.Cell, partition, effect.Change))
        {
            return Outcome.Duplicate;
        }

        bytes += (sheet.Claims - claimsBefore) * BytesPerClaim;
        Ties += sheet.TiesIn(effect.Cell) - tiesBefore;
        changedSheets.Add(effect.Unit);
        Changes.Units.Add(effect.Unit);
        return Outcome.Accepted;
    }

    private Outcome ApplyReject(RejectPage page, RejectEffect effect)
    {
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(effect.Reject, StoredJson.Compact);
        batch.Put(Keys.Reject(page, effect.Reject.Offset, XxHash3.Hash(json)), json);
        bytes += json.Length;
        Changes.RejectPages.Add(page);
        return Outcome.Rejected;
    }
}
