using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Ingest.Importing;
using StreamCarbon.Ingest.Importing.Features;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.References;

/// <summary>Reads the files that settings name. A run reads each once, so that editing one cannot change it halfway.</summary>
public static class SettingFiles
{
    /// <param name="folder">What relative paths start from.</param>
    public static Settings ReadAll(Settings settings, string folder) => settings.WithFiles(file => Read(file, folder));

    /// <summary>For decoding records, which a broken zones file should not prevent.</summary>
    public static Settings ReadForDecoding(Settings settings, string folder) => settings with
    {
        AllometryFile = Read(settings.AllometryFile, folder),
        Bookkeeping = settings.Bookkeeping with { ParametersFile = Read(settings.Bookkeeping.ParametersFile, folder) },
    };

    public static NamedFile Read(NamedFile file, string folder)
    {
        if (!file.NeedsReading)
        {
            return file;
        }

        string path = Path.GetFullPath(file.Path, folder);
        bool isShapefile = Path.GetExtension(path).Equals(".shp", StringComparison.OrdinalIgnoreCase);
        return File.Exists(path)
            ? file.Holding(isShapefile ? AsGeoJson(path) : File.ReadAllBytes(path))
            : throw new InputException($"{file.Path} is named, but there is no file {path}.");
    }

    /// <summary>A shapefile is several files. As GeoJSON it is one, which a commit can name by its hash.</summary>
    private static byte[] AsGeoJson(string path)
    {
        using var file = InputFile.Open(new NamedPath(path));
        return GeoJsonFile.Write(TableFile.OpenFeatures(file, new TableOptions()));
    }
}
