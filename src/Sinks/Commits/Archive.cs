using System.Text;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;

namespace StreamCarbon.Sinks.Commits;

/// <summary>The settings, models and manifests that commits name. Each is stored under its hash, and checked when it is read.</summary>
public sealed class Archive(OutputFolder output)
{
    internal const string Models = "models";
    internal const string Manifests = "manifests";

    public static string HashOf(Settings settings) => ContentHash.Of(TextOf(settings));

    public string Save(Settings settings)
    {
        foreach (NamedFile file in settings.Files().Values)
        {
            output.WriteOnce(FilePath(file.ArchivedName), () => file.Content);
        }

        output.WriteOnce(SettingsPath(HashOf(settings)), () => Encoding.UTF8.GetBytes(TextOf(settings)));
        return HashOf(settings);
    }

    public Settings ReadSettings(string hash) => SettingsReader
        .Parse(Encoding.UTF8.GetString(Read(SettingsPath(hash))), SettingsPath(hash))
        .WithFiles(file => file.Holding(Read(FilePath(file.Path))));

    /// <summary>Always written, so that retraining mends a damaged model.</summary>
    public void SaveModel(string id, byte[] model) => output.Write(ModelPath(id), model);

    public byte[] ReadModel(string id) => Read(ModelPath(id), "train another with `streamcarbon run --retrain`");

    internal string SaveManifest(byte[] json)
    {
        string hash = ContentHash.Of(json);
        output.WriteOnce(ManifestPath(hash), () => json);
        return hash;
    }

    internal byte[] ReadManifest(string hash) => Read(ManifestPath(hash));

    internal string ModelPath(string id) => Path.Combine(output.History, Models, $"{id}.model");

    internal string ManifestPath(string hash) => Path.Combine(output.History, Manifests, $"{hash}.json");

    private static string TextOf(Settings settings) => SettingsWriter.Canonical(settings, SettingScope.Rows);

    private static byte[] Read(string path, string remedy = "rebuild the project with `streamcarbon replay`") =>
        File.Exists(path) && File.ReadAllBytes(path) is var content
        && ContentHash.Of(content).StartsWith(Path.GetFileNameWithoutExtension(path), StringComparison.Ordinal)
            ? content
            : throw new OperationalException($"{path} is missing or damaged. Restore it from a backup, or {remedy}.");

    private string SettingsPath(string hash) => FilePath($"{hash}.toml");

    private string FilePath(string name) => Path.Combine(output.History, "settings", name);
}
