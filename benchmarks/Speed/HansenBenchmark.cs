using System.Diagnostics;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Importing;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Benchmarks.Speed;

/// <summary>A whole simulated tile of forest loss into the embedded log, beside GDAL averaging it onto the same grid.</summary>
internal static class HansenBenchmark
{
    public const string Command = "timed-ingest";

    private const int Side = 40_000;

    private static readonly Settings Project = SettingsReader.Override(
        new Settings(), [("", "grid.bbox", "-60,-10,-50,0"), ("", "years.first_year", "2000"), ("", "years.last_year", "2030")]);

    public static void Print()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("streamcarbon-hansen-");
        try
        {
            Compare(folder.FullName);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>What the timed process does.</summary>
    public static void Ingest(ProjectFolder project, string[] files)
    {
        var clock = Stopwatch.StartNew();
        using ITransport log = Transport.Open(project, Project);
        using var import = new Import(Project, new ImportOptions(Topic.ForestLoss), log);
        import.Check([.. files.Select(file => new NamedPath(file))], CancellationToken.None);
        import.Send(CancellationToken.None);
        Console.WriteLine($"{clock.Elapsed.TotalSeconds} {Process.GetCurrentProcess().PeakWorkingSet64 / 1e9} {import.Records}");
    }

    private static void Compare(string folder)
    {
        // A seventh of the tile is lost, in squares of 12 pixels. The newer release moves a tenth of them to another year.
        string Loss(int release) => Write(folder, $"Hansen_GFC-{release}_lossyear_00N_060W.tif", patch: 12, hash =>
            (byte)(hash % 7 > 0 ? 0 : 1 + (((hash >> 8) + (release > 2023 && (hash >> 32) % 10 == 0 ? 1UL : 0)) % 23)));
        (string older, string newer) = (Loss(2023), Loss(2024));
        string cover = Write(folder, "Hansen_GFC-2024_treecover2000_00N_060W.tif", patch: 4, hash => (byte)(hash % 101));

        Console.WriteLine("| Simulated tile | Records | Seconds | Peak, GB | `gdalwarp -r average`, s | Our time over GDAL's |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach ((string name, string[] files) in (IEnumerable<(string, string[])>)
            [("`lossyear`", [older]), ("A newer release over it, with `treecover2000`", [newer, cover])])
        {
            double[] ours = Peer.RunOurselves([Command, folder, .. files]);
            double theirs = files.Sum(file =>
                Gdal(
                    "gdalwarp", "-overwrite", "-r", "average", "-ot", "Float32", "-ts", "2400", "2400", file,
                    Path.Combine(folder, "mean.tif")));
            Console.WriteLine($"| {name} | {ours[2]:N0} | {ours[0]:F0} | {ours[1]:F2} | {theirs:F0} | {ours[0] / theirs:F2} |");
        }
    }

    /// <summary>GDAL encodes the pixels as the published tiles are: LZW, in strips of one row.</summary>
    private static string Write(string folder, string name, int patch, Func<ulong, byte> valueOf)
    {
        (string raw, string path) = (Path.Combine(folder, "pixels.img"), Path.Combine(folder, name));
        using (FileStream pixels = File.Create(raw))
        {
            byte[] row = new byte[Side];
            for (int y = 0; y < Side; y++)
            {
                for (int x = 0; x < Side && y % patch == 0; x += patch)
                {
                    row.AsSpan(x, Math.Min(patch, Side - x)).Fill(valueOf(XxHash3.HashToUInt64(MemoryMarshal.AsBytes<int>([x, y, patch]))));
                }

                pixels.Write(row);
            }
        }

        File.WriteAllText(Path.ChangeExtension(raw, "hdr"), $"ENVI\nsamples = {Side}\nlines = {Side}\nbands = 1\ndata type = 1\n");
        Gdal("gdal_translate", "-a_srs", "EPSG:4326", "-a_ullr", "-60", "0", "-50", "-10", "-co", "COMPRESS=LZW", raw, path);
        File.Delete(raw);
        return path;
    }

    /// <returns>The seconds that it took.</returns>
    private static double Gdal(string program, params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(program, ["-q", .. arguments]);
        process.WaitForExit();
        return process.ExitCode == 0 ? clock.Elapsed.TotalSeconds : throw new InvalidOperationException($"{program} failed.");
    }
}
