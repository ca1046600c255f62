using System.Buffers;
using System.Text;
using StreamCarbon.Carbon.Disturbances;
using StreamCarbon.Carbon.Samples;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Applying;

/// <summary>Finds the tiles and years that changes fall in, and gathers their effects for <see cref="DecodedMessages"/>.</summary>
internal sealed class Placer(Method method, Settings settings, ArrayBufferWriter<byte> records)
{
    /// <summary>The rest of a rejected message is still on its topic.</summary>
    private const int PayloadBytes = 16 << 10;

    private readonly Region region = method.Region;
    private readonly YearSettings years = settings.Years;
    private readonly YearSettings landUseYears = settings.Bookkeeping.YearsOf(settings.Years);
    private readonly ArrayBufferWriter<byte> version = new();
    private readonly List<Effect> effects = [];

    public IReadOnlyList<Effect> Effects => effects;

    public void Place(Change change, in StoredMessage stored)
    {
        switch (change)
        {
            case RecordChange record:
                PlaceRecord(record, stored.Partition.Partition);
                break;
            case CovariateChange covariates:
                effects.Add(Filter(covariates.Cell, covariates.Year) is Outcome filtered
                    ? new FilteredEffect(filtered, Records: 1)
                    : new CovariateEffect(SheetOf(covariates.Cell, covariates.Year), region.IndexInTile(covariates.Cell), covariates));
                break;
            case CovariateRows rows:
                PlaceRows(rows);
                break;
            case BatchChange batch:
                foreach (Change row in batch.Rows)
                {
                    Place(row, stored);
                }

                break;
            case RowRejection row:
                Reject(stored, row.Row, FormattableString.Invariant($"row {row.Row}: {row.Rejection.Reason}"), row.Json);
                break;
            default:
                Reject(stored, row: 0, ((Rejection)change).Reason, stored.Message.Value);
                break;
        }
    }

    private void Reject(in StoredMessage stored, int row, string reason, byte[]? payload)
    {
        string? text = payload is null ? null : Encoding.UTF8.GetString(payload, 0, Math.Min(payload.Length, PayloadBytes));
        (Topic topic, int partition) = stored.Partition;
        effects.Add(new RejectEffect(new Reject(topic.Name(), partition, stored.Offset, reason, text), row));
    }

    private Outcome? Filter(Cell cell, int? year) =>
        year is int annual && !years.Contains(annual) ? Outcome.OutsideYears : !region.Contains(cell) ? Outcome.OutsideBox : null;

    private Unit SheetOf(Cell cell, int? year) => new(Subject.Covariates, region.TileOf(cell), year ?? Unit.Static);

    /// <summary>Cuts the rows into stretches that have one tile and year, and are all filtered or all not.</summary>
    private void PlaceRows(CovariateRows rows)
    {
        (Cell[] cells, int?[] rowYears, _, _, _) = rows.Columns;
        int[] indexes = new int[rows.End - rows.Start];
        for (int start = rows.Start, end = start; start < rows.End; start = end)
        {
            Unit sheet = SheetOf(cells[start], rowYears[start]);
            Outcome? filtered = Filter(cells[start], rowYears[start]);
            CellWindow tile = region.WindowOf(sheet.Tile);
            bool isInRegion = region.Contains(cells[start]);
            while (end < rows.End
                && rowYears[end] == rowYears[start] && tile.Contains(cells[end]) && region.Contains(cells[end]) == isInRegion)
            {
                indexes[end - rows.Start] = region.IndexInTile(cells[end]);
                end++;
            }

            CovariateRows stretch = rows with { Start = start, End = end };
            effects.Add(filtered is Outcome outcome
                ? new FilteredEffect(outcome, end - start)
                : new CovariateRowsEffect(sheet, indexes.AsMemory(start - rows.Start, end - start), stretch));
        }
    }

    private void PlaceRecord(RecordChange change, int partition)
    {
        version.ResetWrittenCount();
        Outcome outcome = change.Observation switch
        {
            null => Outcome.Accepted,
            LandUseRecord land => Pack(land, partition, change.Revision),
            { Year: int year } when !years.Contains(year) => Outcome.OutsideYears,
            BiomassObservation sample => Pack(sample, partition, change.Revision),
            InventoryRecord province => Pack(province, partition, change.Revision),
            PointDisturbance point => Pack(Patch.Of(point, region), point.Year, partition, change.Revision),
            Observation shape => Pack(Patch.Of((ShapeDisturbance)shape), shape.Year, partition, change.Revision),
        };
        if (version.WrittenCount == 0)
        {
            RecordVersion.Start(version, partition, change.Revision, units: []);
        }

        int idBytes = Encoding.UTF8.GetByteCount(change.Id);
        records.Pack(outcome);
        records.Pack(idBytes);
        Encoding.UTF8.GetBytes(change.Id, records.Claim(idBytes));
        records.PackPiece(version.WrittenSpan);
    }

    private Outcome Pack(BiomassObservation sample, int partition, long revision)
    {
        Cell cell = region.Grid.CellAt(sample.Place.Lat, sample.Place.Lon);
        if (!region.Contains(cell))
        {
            return Outcome.OutsideBox;
        }

        RecordVersion.Start(version, partition, revision, [new Unit(Subject.Samples, region.TileOf(cell), sample.Year)]);
        RecordCodec.Encode(FootprintBiomass.Resolve(sample), version);
        return Outcome.Accepted;
    }

    private Outcome Pack(LandUseRecord land, int partition, long revision)
    {
        if (land.Year != LandUseRecord.Undated && !landUseYears.Contains(land.Year))
        {
            return Outcome.OutsideYears;
        }

        if (!land.IsIn(region, method.BookRegion))
        {
            return Outcome.OutsideBox;
        }

        Tile tile = method.BookRegion.TileOf(method.BookRegion.Grid.CellAt(land.Place.Lat, land.Place.Lon));
        RecordVersion.Start(
            version, partition, revision, [new Unit(Subject.LandUse, tile, years.Contains(land.Year) ? land.Year : Unit.Static)]);
        RecordCodec.Encode(land, version);
        return Outcome.Accepted;
    }

    private Outcome Pack(InventoryRecord province, int partition, long revision)
    {
        if (!province.MayBeIn(region))
        {
            return Outcome.OutsideBox;
        }

        RecordVersion.Start(version, partition, revision, [new Unit(Subject.Inventory, default, province.Year)]);
        version.Write(InventoryCodec.Encode(province));
        return Outcome.Accepted;
    }

    private Outcome Pack(Patch? patch, int year, int partition, long revision)
    {
        Unit[] units = [.. from tile in patch?.Tiles(region) ?? [] select new Unit(Subject.Disturbance, tile, year)];
        if (units.Length == 0)
        {
            return Outcome.OutsideBox;
        }

        RecordVersion.Start(version, partition, revision, units);
        RecordCodec.Encode(patch!, version);
        return Outcome.Accepted;
    }
}
