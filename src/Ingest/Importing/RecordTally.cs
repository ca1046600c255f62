using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Importing;

/// <summary>What a file's records add up to. A wrong unit or swapped coordinates show here, before anything is sent.</summary>
public sealed class RecordTally
{
    private double biomassMgHa;
    private long withBiomass;
    private Region? books;

    /// <summary>With the withdrawals.</summary>
    public long Count { get; internal set; }

    public long Withdrawals { get; private set; }

    public long OutsideBox { get; private set; }

    public long OutsideYears { get; private set; }

    public (int First, int Last)? Years { get; private set; }

    /// <summary>Of disturbances, before overlaps are removed.</summary>
    public double? AreaHa { get; private set; }

    public double? MeanAgbMgHa => withBiomass > 0 ? biomassMgHa / withBiomass : null;

    internal void Add(Change change, Region region, Settings settings)
    {
        Count++;
        YearSettings years = settings.Years;
        switch (change)
        {
            case CovariateChange { Values: not null } cell:
                Place(cell.Year, region.Contains(cell.Cell), years);
                break;
            case RecordChange { Observation: BiomassObservation sample }:
                Place(sample.Year, region.Contains(sample.Place), years);
                biomassMgHa += sample.AgbMgHa;
                withBiomass += sample.Signal is null ? 1 : 0;
                break;
            case RecordChange { Observation: PointDisturbance point }:
                Place(point.Year, region.Contains(point.Place), years);
                AreaHa = (AreaHa ?? 0) + point.AreaHa;
                break;
            case RecordChange { Observation: ShapeDisturbance shape }:
                Place(shape.Year, region.Clip(region.Grid.Cover(shape.Shape.Bounds)).Any(), years);
                AreaHa = (AreaHa ?? 0) + (shape.AreaHa ?? shape.Shape.AreaHa());
                break;
            case RecordChange { Observation: LandUseRecord land }:
                books ??= settings.Bookkeeping.RegionOver(region);
                Place(land.Year == LandUseRecord.Undated ? null : land.Year, land.IsIn(region, books), settings.Bookkeeping.YearsOf(years));
                break;
            case RecordChange { Observation: InventoryRecord province }:
                Place(province.Year, province.MayBeIn(region), years);
                break;
            default:
                Withdrawals++;
                break;
        }
    }

    private void Place(int? year, bool isInBox, YearSettings years)
    {
        OutsideBox += isInBox ? 0 : 1;
        if (year is int annual)
        {
            OutsideYears += years.Contains(annual) ? 0 : 1;
            Years = (Math.Min(Years?.First ?? annual, annual), Math.Max(Years?.Last ?? annual, annual));
        }
    }
}
