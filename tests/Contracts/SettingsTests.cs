using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;

namespace StreamCarbon.Tests.Contracts;

public sealed class SettingsTests
{
    private const string Least = "[grid]\nbbox = [0, 0, 1, 1]\n[years]\nfirst_year = 2000\nlast_year = 2010\n";

    [Fact]
    public void Awkward_values_survive_being_written_and_read()
    {
        Settings settings = SettingsReader.Override(
            SettingsReader.Parse(Least, "file"),
            [
                ("", "project.description", "a \"quoted\" \\ line\nand another"), ("", "grid.resolution", "0.008333333333"),
                ("", "kafka.client.sasl.password", "${SECRET}"), ("", "model.ignored_layers", "höhe,b"),
            ]);

        Settings read = SettingsReader.Parse(SettingsWriter.ForPeople(settings), "file");

        Assert.Equal(("a \"quoted\" \\ line\nand another", 21_600), (read.Description, read.Grid.Cells.Rows));
        Assert.Equal("${SECRET}", read.Kafka.Client["sasl.password"]);
        Assert.Equal(["höhe", "b"], read.Model.IgnoredLayers);
    }

    [Theory]
    [InlineData("[model]\ntress = 5", "unknown setting model.tress. [model] has kind, min_samples, trees")]
    [InlineData("[model]\ntrees = 0", "model.trees: 0 is not a whole number from 1 to 10000")]
    [InlineData("[model]\nbias_correction = true", "true is not one of \"auto\", \"on\", \"off\"")]
    [InlineData("[output]\nformats = [\"csv\"]", "is not a list drawn from \"parquet\", \"arrow\"")]
    [InlineData("[model\n", "not valid TOML")]
    public void A_wrong_setting_is_named(string more, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => SettingsReader.Parse(Least + more, "file")).Message);

    [Fact]
    public void A_newer_format_asks_for_an_upgrade() =>
        Assert.Contains(
            "Upgrade", Assert.Throws<InputException>(() => SettingsReader.Parse($"format_version = 2\n{Least}", "file")).Message);
}
