using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing.Files;

/// <summary>Unpacks gzip and zip, within a limit, and under names of its own so that no member chooses where it lands.</summary>
internal static class Archives
{
    private const long AlwaysAllowedBytes = 256L << 20;
    private const long MaxRatio = 100;

    public static NamedPath Gunzip(InputFile file, string folder)
    {
        // A stream that is cut short throws, because the build sets System.IO.Compression.UseStrictValidation.
        using var source = new GZipStream(file.OpenBytes(), CompressionMode.Decompress);
        string path = Path.Combine(folder, "unpacked");
        using FileStream target = File.Create(path);
        Copy(source, target, file);
        bool hasEnding = file.InnerName.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        return new NamedPath(path, hasEnding ? file.InnerName[..^3] : file.InnerName);
    }

    /// <summary>The archive's one file of data, or the one that is named. A shapefile comes with its other parts.</summary>
    public static NamedPath Unzip(InputFile file, string folder, string? member)
    {
        using var zip = new ZipArchive(file.OpenBytes());
        ZipArchiveEntry chosen = Choose(zip, file, member);
        ZipArchiveEntry[] parts = FileFormat.PromisedBy(chosen.Name).Contains(FileFormat.Shapefile)
            ? [chosen, .. zip.Entries.Where(entry => ShapefileParts.IsPartOf(entry.FullName, chosen.FullName))]
            : [chosen];
        RequireWithinLimit(parts.Sum(part => (double)part.Length), file);

        string PathOf(ZipArchiveEntry part) => Path.Combine(folder, $"unpacked{Path.GetExtension(part.Name).ToLowerInvariant()}");
        foreach (ZipArchiveEntry part in parts)
        {
            using FileStream target = File.Create(PathOf(part));
            Extract(part, target, file);
        }

        return new NamedPath(PathOf(chosen), chosen.Name) { Member = chosen.FullName };
    }

    /// <returns>None if it is no zip archive that can be read. Opening it as an input says why.</returns>
    public static string[] MembersOf(string path)
    {
        try
        {
            using ZipArchive zip = ZipFile.OpenRead(path);
            return [.. zip.Entries.Select(entry => entry.FullName)];
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    public static bool IsWorkbook(InputFile file)
    {
        using var zip = new ZipArchive(file.OpenBytes());
        return zip.GetEntry("xl/workbook.xml") is not null;
    }

    /// <summary>For a workbook, whose reader neither limits nor checks what it unpacks.</summary>
    public static bool Verify(InputFile file)
    {
        using var zip = new ZipArchive(file.OpenBytes());
        RequireWithinLimit(zip.Entries.Sum(entry => (double)entry.Length), file);
        zip.Entries.ToList().ForEach(entry => Extract(entry, Stream.Null, file));
        return true;
    }

    private static ZipArchiveEntry Choose(ZipArchive zip, InputFile file, string? member)
    {
        ZipArchiveEntry[] data =
        [
            .. zip.Entries.Where(entry => !entry.FullName.StartsWith("__MACOSX", StringComparison.Ordinal)
                && (FileFormat.PromisedBy(entry.Name).Length > 0 || entry.Name == member)),
        ];
        string names = Excerpt.List(data.Select(entry => entry.FullName));
        bool IsNamed(ZipArchiveEntry entry) =>
            member == entry.FullName || member == entry.Name || member == Path.GetFileNameWithoutExtension(entry.Name);
        return (data, Array.FindAll(data, IsNamed)) switch
        {
            ([], _) => throw file.Error("the archive has no table, shapefile or raster."),
            ([ZipArchiveEntry only], _) => only,
            (_, [ZipArchiveEntry named]) => named,
            _ => throw file.Error($"the archive has several files. Choose one with --table NAME: {names}."),
        };
    }

    private static void Extract(ZipArchiveEntry entry, Stream target, InputFile file)
    {
        using Stream source = entry.Open();
        if (Copy(source, target, file) != entry.Crc32)
        {
            throw file.Error($"it is damaged, or has a password: the checksum of {Excerpt.Quoted(entry.FullName)} is wrong.");
        }
    }

    /// <returns>The CRC-32 of what was copied.</returns>
    private static uint Copy(Stream source, Stream target, InputFile file)
    {
        var crc = new Crc32();
        byte[] buffer = new byte[1 << 20];
        long total = 0;
        while (source.Read(buffer) is > 0 and int read)
        {
            total += read;
            RequireWithinLimit(total, file);
            crc.Append(buffer.AsSpan(0, read));
            Write(target, buffer.AsSpan(0, read));
        }

        return BinaryPrimitives.ReadUInt32LittleEndian(crc.GetCurrentHash());
    }

    /// <summary>A full disk is not a fault of the file.</summary>
    private static void Write(Stream target, ReadOnlySpan<byte> bytes)
    {
        try
        {
            target.Write(bytes);
        }
        catch (IOException error)
        {
            throw new OperationalException($"A temporary file cannot be written: {error.Message}", error);
        }
    }

    private static void RequireWithinLimit(double bytes, InputFile file)
    {
        if (bytes > AlwaysAllowedBytes && bytes > MaxRatio * file.Length)
        {
            throw file.Error($"it unpacks to over {AlwaysAllowedBytes >> 20} MB and over {MaxRatio} times its size, which is the limit. "
                + "If you trust it, unpack it yourself, or save the sheet as CSV.");
        }
    }
}
