using System.IO.Compression;
using System.Text.Json.Nodes;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Querying;
using StreamCarbon.Sinks.Reporting;

namespace StreamCarbon.Tests.Sinks;

public sealed class ReportDataTests
{
    private static readonly ReportContext Context = new("Simulated", new Dictionary<string, Shape>(), [], [], WithRejects: false);

    [Fact]
    public async Task A_report_that_is_too_large_is_coarsened_until_it_fits_and_its_blocks_keep_all_the_carbon()
    {
        using var project = new TestProject(new MemoryTopics());
        await project.Send(SmallWorld.Everything).RunAsync();
        using var query = new CommitQuery(new OutputFolder(project.Folder), number: null, Cancellation);

        byte[] whole = ReportData.Pack(query, Context);
        byte[] coarse = ReportData.Pack(query, Context, maxBytes: whole.Length - 1);

        Assert.True(coarse.Length < whole.Length);
        Assert.Equal((1, 64), (Unpack(whole).Factor, Unpack(whole).FirstYearMgc.Length));
        Assert.InRange(Unpack(coarse).Factor, 2, 8);
        double carbonMgc = project.Number("SELECT carbon_mgc FROM totals WHERE year = 2000");
        Assert.All([whole, coarse], data => Assert.Equal(1, Unpack(data).FirstYearMgc.Sum() / carbonMgc, 1e-6));
    }

    [Fact]
    public void The_most_data_that_is_allowed_makes_a_page_under_20_mb() =>
        Assert.InRange(ReportPage.Html(new byte[ReportData.MaxBytes]).Length, ReportData.MaxBytes, 20_000_000);

    [Fact]
    public async Task A_file_to_pass_round_holds_no_rejected_payload()
    {
        using var project = new TestProject(new MemoryTopics());
        await project.Send(new Wire(Topic.Plots, "bad", "a private note")).RunAsync();
        using var query = new CommitQuery(new OutputFolder(project.Folder), number: null, Cancellation);

        Assert.Contains("a private note", Header(Unzip(ReportData.Pack(query, Context with { WithRejects = true }))).ToJsonString());
        (await project.ToolAsync("report")).Succeeded();
        string base64 = File.ReadAllText(project.Folder.Report).Split("id=\"data\"")[1].Split('>', '<')[1];
        Assert.Empty(Header(Unzip(Convert.FromBase64String(base64)))["rejects"]!.AsArray());
    }

    private static byte[] Unzip(byte[] packed)
    {
        using var bytes = new MemoryStream();
        using var zip = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress);
        zip.CopyTo(bytes);
        return bytes.ToArray();
    }

    private static JsonNode Header(byte[] bytes) => JsonNode.Parse(bytes.AsSpan(4, BitConverter.ToInt32(bytes)))!;

    private static (int Factor, double[] FirstYearMgc) Unpack(byte[] packed)
    {
        byte[] bytes = Unzip(packed);
        JsonNode map = Header(bytes)["maps"]![0]!;
        (int blocks, int values) = ((int)map["count"]!, (int)map["count"]! * (int)map["years"]!);
        int arraysBefore = Array.IndexOf([.. map["names"]!.AsArray().GetValues<string>()], "carbon_mgc");
        int start = 4 + BitConverter.ToInt32(bytes) + (4 * blocks) + (4 * values * arraysBefore);
        double At(int index) => BitConverter.ToSingle([.. Enumerable.Range(0, 4).Select(place => bytes[start + (place * values) + index])]);
        return ((int)map["factor"]!, [.. Enumerable.Range(0, blocks).Select(At)]);
    }
}
