using System.IO.Hashing;
using System.Text;
using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing.Files;

/// <summary>A file to read, unpacked if it is gzip or zip. Its content tells its format, and its name must not say otherwise.</summary>
internal sealed class InputFile : IDisposable
{
    private const int SniffBytes = 16 << 10;

    private readonly Lazy<DirectoryInfo> scratch = new(() => Directory.CreateTempSubdirectory("streamcarbon-"));
    private byte[]? content;
    private string? path;
    private string? packedName;

    private InputFile(string name) => (Name, InnerName) = (name, Path.GetFileName(name));

    /// <summary>What errors call the file.</summary>
    public string Name { get; }

    /// <summary>The name of what was unpacked, or else the file's own, with no folder.</summary>
    public string InnerName { get; private set; }

    public FileFormat Format { get; private set; } = FileFormat.Unknown;

    /// <summary>Its name in a command that the user can paste.</summary>
    public string InShell => ShellWord.Of(Name);

    /// <summary>The same for GDAL's programs, which must be told that it is packed.</summary>
    public string InGdal => ShellWord.Of(packedName ?? Name);

    public long Length { get; private set; }

    /// <summary>For libraries that take no stream.</summary>
    public string LocalPath
    {
        get
        {
            if (path is null)
            {
                path = Path.Combine(scratch.Value.FullName, "content");
                File.WriteAllBytes(path, content!);
            }

            return path;
        }
    }

    /// <param name="member">The file to take from a zip archive that has several.</param>
    public static InputFile Open(NamedPath file, string? member = null) => File.Exists(file.Path)
        ? new InputFile(file.Name) { path = file.Path }.Unpack(file.Member ?? member, checksName: true)
        : throw new InputException(
            Directory.Exists(file.Path) ? $"{file.Name} is a folder. Name the files in it." : $"{file.Name}: there is no such file.");

    /// <summary>For a file that the settings hold. Its content may have been converted, so its name says nothing.</summary>
    public static InputFile Open(byte[] content, string name) =>
        new InputFile(name) { content = content }.Unpack(member: null, checksName: false);

    /// <summary>Tells files of one name apart.</summary>
    public static string DigestOf(string[] paths)
    {
        var hash = new XxHash3();
        foreach (string path in paths)
        {
            using FileStream stream = File.OpenRead(path);
            hash.Append(stream);
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash(), 0, 5);
    }

    /// <summary>Bytes that are not valid in their encoding are read as U+FFFD.</summary>
    public static bool IsMisdecoded(string text) => text.Contains('\uFFFD');

    public Stream OpenBytes() => content is null ? File.OpenRead(path!) : new MemoryStream(content, writable: false);

    /// <summary>A byte-order mark, where there is one, overrides the encoding.</summary>
    public StreamReader OpenText(Encoding? encoding = null) =>
        new(OpenBytes(), encoding ?? TextEncodings.Unicode(Start(4)), detectEncodingFromByteOrderMarks: true);

    /// <summary>The first bytes, or all if there are fewer.</summary>
    public byte[] Start(int bytes)
    {
        using Stream stream = OpenBytes();
        byte[] buffer = new byte[bytes];
        return buffer[..stream.ReadAtLeast(buffer, bytes, throwOnEndOfStream: false)];
    }

    public InputException Error(string cause) => new($"{Name}: {cause}");

    /// <summary>For a format whose header says how long the file is.</summary>
    public void RequireLength(long bytes)
    {
        if (Length < bytes)
        {
            throw Error($"it is cut short: it has {Length:N0} bytes, of at least {bytes:N0}. Download or copy it again.");
        }
    }

    /// <summary>Libraries meet damaged input with exceptions of any type. Each becomes an error of one line.</summary>
    public T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (InputException or OperationalException or OperationCanceledException))
        {
            string detail = error.GetBaseException().Message.Replace(path ?? Name, InnerName).Split('\n')[0].Trim().TrimEnd('.');
            throw new InputException($"{Name}: it cannot be read as {Format.Name}. Is it damaged or cut short? ({detail})", error);
        }
    }

    public IEnumerable<T> GuardEach<T>(IEnumerable<T> items)
    {
        using IEnumerator<T> next = items.GetEnumerator();
        while (Guard(next.MoveNext))
        {
            yield return next.Current;
        }
    }

    public void Dispose()
    {
        if (scratch.IsValueCreated)
        {
            scratch.Value.Delete(recursive: true);
        }
    }

    private InputFile Unpack(string? member, bool checksName)
    {
        try
        {
            Sniff(checksName);
            if (Format == FileFormat.Gzip || Format == FileFormat.Zip)
            {
                string folder = scratch.Value.FullName;
                NamedPath inner =
                    Guard(() => Format == FileFormat.Gzip ? Archives.Gunzip(this, folder) : Archives.Unzip(this, folder, member));
                (path, InnerName, content) = (inner.Path, inner.Name, null);
                packedName = Format == FileFormat.Gzip ? $"/vsigzip/{Name}" : $"/vsizip/{{{Name}}}/{inner.Member}";
                Sniff(checksName);
            }

            return Refusal() is string cause ? throw Error(cause) : this;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    private void Sniff(bool checksName)
    {
        using (Stream stream = OpenBytes())
        {
            Length = stream.Length;
        }

        byte[] start = Start(SniffBytes);
        using var reader = new StreamReader(new MemoryStream(start), TextEncodings.Unicode(start), detectEncodingFromByteOrderMarks: true);
        string text = reader.ReadToEnd().TrimStart();
        FileFormat[] promised = checksName ? FileFormat.PromisedBy(InnerName) : [];
        Format = text.Length == 0 ? throw Error("it is empty.") : FileFormat.OfBytes(start) ?? FileFormat.OfText(text, InnerName);
        if (Format == FileFormat.Zip && Guard(() => Archives.IsWorkbook(this)))
        {
            Format = FileFormat.Workbook;
        }

        if (text.StartsWith('[') && text.AsSpan(1).TrimStart() is ['{', ..])
        {
            throw Error("it is a JSON array. Give one record a line: jq -c '.[]' FILE");
        }

        if (promised.Length > 0 && !promised.Contains(Format))
        {
            string remedy = Format.Endings is [string ending, ..]
                ? $"If that is right, rename it to end in {ending}."
                : "Download it again.";
            throw Error($"{Excerpt.Quoted(InnerName)} is named like {promised[0].Name}, but is {Format.Name}. {remedy}");
        }
    }

    private string? Refusal() => Format switch
    {
        _ when Format == FileFormat.Gzip || Format == FileFormat.Zip => "it is packed twice. Unpack it once.",
        _ when Format == FileFormat.OldWorkbook => "it is an Excel 97 workbook, or one with a password. Save it as a plain .xlsx.",
        _ when Format == FileFormat.NetCdf3 => $"it is NetCDF-3, and only NetCDF-4 is read. Convert it: nccopy -k nc4 {InShell} out.nc",
        _ when Format == FileFormat.Hdf4 => "it is HDF4, which is not read. If it is MCD64A1, convert its burn dates: gdal_translate "
            + ShellWord.Of($"HDF4_EOS:EOS_GRID:\"{Name}\":MOD_Grid_Monthly_500m_DB_BA:\"Burn Date\"")
            + $" {ShellWord.Of($"{Path.GetFileNameWithoutExtension(InnerName)}_BurnDate.tif")}",
        _ when Format == FileFormat.WebPage || Format == FileFormat.Unknown =>
            $"it is {Format.Name}. `streamcarbon ingest --help` lists the formats.",
        _ => null,
    };
}
