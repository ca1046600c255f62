using PureHDF;
using PureHDF.VOL.Native;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Projections;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>A NetCDF-4 variable on a regular grid of longitude and latitude, with a band for each step in time (CF conventions).</summary>
internal sealed class NetCdfVariable : Raster
{
    private const int SlabValues = 4 << 20;
    private const int MaxSteps = 100_000;

    private readonly Hdf5File hdf;
    private readonly InputFile file;
    private readonly NativeDataset data;
    private readonly int lonAt;
    private readonly int latAt;
    private readonly int timeAt;

    /// <summary>What is added to a negative number of a type that is stored as signed, but marked as not.</summary>
    private readonly double wrap;
    private (int Band, int FirstY, int Rows, int FirstX, int Columns, double[] Values) slab;

    public NetCdfVariable(Hdf5File hdf, InputFile file, NativeDataset data)
    {
        (this.hdf, this.file, this.data) = (hdf, file, data);
        NativeDataset[] axes = AxesOf(data, hdf);
        (lonAt, latAt) = (Array.FindIndex(axes, IsLon), Array.FindIndex(axes, IsLat));
        timeAt = Array.FindIndex(axes, IsTime);
        foreach (int other in Enumerable.Range(0, axes.Length).Except([lonAt, latAt, timeAt]).Where(at => data.Space.Dimensions[at] != 1))
        {
            throw file.Error($"{Excerpt.Quoted(data.Name)} also varies by {Excerpt.Quoted(axes[other].Name)}. "
                + $"Choose one level: cdo sellevidx,1 {file.InShell} out.nc");
        }

        Placement = new Placement(AxisOf(axes[lonAt]), AxisOf(axes[latAt]), Projection.Degrees) is { IsPlausible: true } placement
            ? placement
            : throw Irregular("its coordinates are not degrees");
        wrap = Hdf5File.Text(data, "_Unsigned") == "true" ? Math.Pow(2, 8 * data.Type.Size) : 0;
        BandInfo band = ReadPacking();
        NativeDataset? times = timeAt < 0 ? ScalarTime() : axes[timeAt];
        Bands = times is null ? [band] : [.. TimesOf(times).Select(time => band with { Time = time })];
    }

    public override Placement Placement { get; }

    public override IReadOnlyList<BandInfo> Bands { get; }

    protected override bool HasSinglePrecision => data.Type is { Class: H5DataTypeClass.FloatingPoint, Size: 4 };

    /// <summary>The numeric variables that lie on both longitude and latitude.</summary>
    public static NativeDataset[] Gridded(Hdf5File hdf) =>
    [
        .. hdf.Root.Children().OfType<NativeDataset>()
            .Where(data => Hdf5File.IsNumeric(data.Type) && AxesOf(data, hdf) is var axes && axes.Any(IsLon) && axes.Any(IsLat))
            .OrderBy(data => data.Name, StringComparer.Ordinal),
    ];

    protected override void ReadStored(int band, int y, int firstX, Span<double> values)
    {
        if ((band, firstX, values.Length) != (slab.Band, slab.FirstX, slab.Columns) || y < slab.FirstY || y >= slab.FirstY + slab.Rows)
        {
            int rows = Math.Clamp(SlabValues / values.Length, 1, Placement.Y.Count - y);
            ulong[] start = new ulong[data.Space.Rank];
            ulong[] count = [.. start.Select(_ => 1UL)];
            (start[latAt], count[latAt], start[lonAt], count[lonAt]) = ((ulong)y, (ulong)rows, (ulong)firstX, (ulong)values.Length);
            if (timeAt >= 0)
            {
                start[timeAt] = (ulong)band;
            }

            slab = (band, y, rows, firstX, values.Length, hdf.Read(data, start, count));
        }

        (int first, int step) = latAt < lonAt ? ((y - slab.FirstY) * slab.Columns, 1) : (y - slab.FirstY, slab.Rows);
        for (int x = 0; x < values.Length; x++)
        {
            values[x] = Unsigned(slab.Values[first + (x * step)]);
        }
    }

    private static NativeDataset[] AxesOf(NativeDataset data, Hdf5File hdf) => data.AttributeExists("DIMENSION_LIST")
        ? [.. data.Attribute("DIMENSION_LIST").Read<NativeObjectReference1[][]>().Select(axis => (NativeDataset)hdf.Root.Get(axis[0]))]
        : [];

    private static bool IsLon(NativeDataset axis) => Is(axis, "longitude", "lon", 'e');

    private static bool IsLat(NativeDataset axis) => Is(axis, "latitude", "lat", 'n');

    private static bool IsTime(NativeDataset axis) =>
        CfTime.IsTime(Hdf5File.Text(axis, "units")) || axis.Name is "time" or "year" or "month";

    /// <summary>A dimension with no coordinates is stored too, under a name that says so.</summary>
    private static bool Is(NativeDataset axis, string name, string shortName, char direction) =>
        Hdf5File.Text(axis, "NAME")?.StartsWith("This is a netCDF dimension but not", StringComparison.Ordinal) != true
        && (axis.Name.ToLowerInvariant() is var own && (own == name || own == shortName) || Hdf5File.Text(axis, "standard_name") == name
            || (Hdf5File.Text(axis, "units")?.ToLowerInvariant().Replace("degrees", "degree").Replace("_", "") is string units
                && units.StartsWith($"degree{direction}", StringComparison.Ordinal)));

    /// <summary>What the library writes where a file has no fill value of its own.</summary>
    private static double[] DefaultFill(IH5DataType type) => (type.Class, type.Size) switch
    {
        (H5DataTypeClass.FloatingPoint, _) => [9.9692099683868690e+36],
        (_, 2) => [type.FixedPoint.IsSigned ? -short.MaxValue : ushort.MaxValue],
        (_, 4) => [type.FixedPoint.IsSigned ? -int.MaxValue : uint.MaxValue],
        _ => [],
    };

    private double Unsigned(double stored) => stored < 0 ? stored + wrap : stored;

    private Contracts.InputException Irregular(string cause) =>
        file.Error(
            $"{cause}. Convert it: gdalwarp -t_srs EPSG:4326 -r average {ShellWord.Of($"NETCDF:\"{file.Name}\":{data.Name}")} out.tif");

    /// <summary>One step that was picked from a series keeps its time as a coordinate with no dimension.</summary>
    private NativeDataset? ScalarTime() => (Hdf5File.Text(data, "coordinates") ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Where(hdf.Root.LinkExists).Select(name => hdf.Root.Get(name)).OfType<NativeDataset>()
        .FirstOrDefault(coordinate => coordinate.Space.Rank == 0 && IsTime(coordinate));

    private BandInfo ReadPacking()
    {
        double[] Attribute(string name) => Hdf5File.Numbers(data, name);
        double[] Stored(string name) => Array.ConvertAll(Attribute(name), Unsigned);
        (double scale, double offset) = (Attribute("scale_factor").FirstOrDefault(1), Attribute("add_offset").FirstOrDefault(0));

        // Some products give the range of a packed variable in its unpacked type and units.
        double[] Limits(string name) => data.AttributeExists(name) && data.Attribute(name).Type.Class != data.Type.Class && scale > 0
            ? Array.ConvertAll(Attribute(name), limit => Math.Round((limit - offset) / scale))
            : Stored(name);
        return new BandInfo(scale, offset, [.. Stored("_FillValue") is [_] own ? own : DefaultFill(data.Type), .. Stored("missing_value")])
        {
            Valid = Limits("valid_range") is [double min, double max]
                ? (min, max)
                : (Limits("valid_min").FirstOrDefault(double.MinValue), Limits("valid_max").FirstOrDefault(double.MaxValue)),
        };
    }

    private double[] ValuesOf(NativeDataset axis, int limit) => axis.Space.Dimensions is [> 0 and ulong count] && count <= (ulong)limit
        ? hdf.Read(axis, [0], [count])
        : throw file.Error($"its axis {Excerpt.Quoted(axis.Name)} must have from 1 to {limit:N0} values.");

    /// <summary>Coordinates are pixels' centres. In single precision they stray, so a step that divides the globe is made exact.</summary>
    private PixelAxis AxisOf(NativeDataset axis)
    {
        double[] centres = ValuesOf(axis, PixelAxis.MaxCount);
        double step = (centres[^1] - centres[0]) / (centres.Length - 1);
        double noise = axis.Type.Size == sizeof(float) ? 2e-7 * centres.Max(Math.Abs) : 0;
        if (!centres.Index().All(centre => Math.Abs(centres[0] + (centre.Index * step) - centre.Item) <= noise + Math.Abs(step / 100)))
        {
            throw Irregular($"its axis {Excerpt.Quoted(axis.Name)} is not evenly spaced");
        }

        double exact = 360 / Math.Round(360 / step);
        double first = Math.Round(2 * centres[0] / exact) * exact / 2;
        bool isExact = Math.Abs(first - centres[0]) <= noise && Math.Abs(first + ((centres.Length - 1) * exact) - centres[^1]) <= noise;
        return isExact
            ? new PixelAxis(first - (exact / 2), exact, centres.Length)
            : new PixelAxis(centres[0] - (step / 2), step, centres.Length);
    }

    /// <summary>Models often stamp a mean with the end of its period, so the middle of its bounds is used where it has them.</summary>
    private IEnumerable<BandTime?> TimesOf(NativeDataset axis)
    {
        double[] stamps = axis.Space.Rank == 0 ? hdf.Read(axis, [], []) : ValuesOf(axis, MaxSteps);
        string? units = Hdf5File.Text(axis, "units");
        if (!CfTime.IsTime(units))
        {
            return stamps.Select(stamp => stamp is >= 1500 and <= 2500 ? new BandTime((int)stamp) : (BandTime?)null);
        }

        double[] starts = stamps;
        if (Hdf5File.Text(axis, "bounds") is string name && hdf.Root.LinkExists(name)
            && hdf.Root.Get(name) is NativeDataset { Space.Rank: 2 } bounds
            && units!.Contains(" since ", StringComparison.OrdinalIgnoreCase))
        {
            double[][] periods = [.. hdf.Read(bounds, [0, 0], [(ulong)stamps.Length, 2]).Chunk(2)];
            (starts, stamps) = (Array.ConvertAll(periods, period => period[0]), Array.ConvertAll(periods, period => period.Average()));
        }

        string? calendar = Hdf5File.Text(axis, "calendar");
        Func<double, BandTime> read = CfTime.Reader(units!, calendar) ?? throw file.Error(
            $"its time, in {Excerpt.Quoted(units!)} on the calendar {Excerpt.Quoted(calendar ?? "standard")}, cannot be read. "
            + $"Convert it: cdo -setreftime,2000-01-01,00:00:00,1day -setcalendar,standard {file.InShell} out.nc");

        // A period from January whose middle is in June or July is a year.
        return stamps.Select(read).Zip(starts.Select(read), (middle, start) =>
            (BandTime?)(start.Month == 1 && middle.Month is 6 or 7 ? middle with { Month = null } : middle));
    }
}
