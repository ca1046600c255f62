using System.Text;
using System.Text.Json;
using Apache.Arrow;
using Apache.Arrow.Types;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Batches;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Tests.Ingest;

/// <summary>A row of an Arrow batch means what the same record means in JSON, whichever shortcut either takes.</summary>
public sealed class BatchTests
{
    private const string Here = """ "lat": 1, "lon": 2, "year": 2000 """;

    private static readonly MessageDecoder Decoder = new(new Settings());

    public static TheoryData<Topic, string> GoodAndBadRows => new()
    {
        {
            Topic.Plots, $$"""
            {"id": "a", {{Here}}, "agb_mg_ha": 0.1, "agb_sd_mg_ha": 3, "site": 7, "revision": 4, "of_my_own": "x"}
            {"id": 65150000200000001, "lat": -0.0, "lon": 180, "date": "2020-12-31T23:00:00-05:00", "agb_mg_ha": 5, "area_ha": null}
            {"id": "c", "lat": 112.4, "lon": 2, "year": 2000, "agb_mg_ha": 1}
            {"id": "d", {{Here}}, "agb_mg_ha": -9999}
            {"id": "e", {{Here}}, "agb_mg_ha": 1, "date": "2001-01-01"}
            {"id": "f", "lat": 1, "lon": 2, "year": 2000.5, "agb_mg_ha": 1}
            { {{Here}}, "agb_mg_ha": 1, "format_version": 1}
            """
        },
        {
            Topic.Footprints, $$"""
            {"id": "a", {{Here}}, "agb_mg_ha": 5, "track": "t", "tree_cover_pct": 80}
            {"id": "b", {{Here}}, "lorey_height_m": 30, "allometry": "mangrove"}
            {"id": "c", {{Here}}, "rh50_m": 12, "rh98_m": 30, "allometry": "gedi_evergreen_broadleaf_south_america"}
            {"id": "d", {{Here}}, "hv_backscatter": -14, "allometry": "tropical_dry"}
            {"id": "e", "lat": 1, "lon": 2, "date": "03/04/2020", "agb_mg_ha": 1}
            """
        },
        {
            Topic.ForestLoss, $$"""
            {"id": "a", {{Here}}, "area_ha": 3, "kind": "degradation"}
            {"id": "b", {{Here}}, "area_ha": 3, "kind": "fire"}
            {"id": "c", {{Here}}}
            """
        },
        {
            Topic.BurnedArea, $$"""
            {"id": "a", {{Here}}, "area_ha": 3, "cover": "forest"}
            {"id": "b", {{Here}}, "area_ha": 3, "revision": -1}
            """
        },
        {
            Topic.Covariates, """
            {"lat": 0.3, "lon": 0.7, "resolution": 0.1, "values": {"rain": 0.1, "forest_fraction": -0.0}}
            {"lat": 1, "lon": 2, "year": 2000, "revision": 3, "values": {"rain": 3}}
            {"lat": 1, "lon": 2, "values": {"rain": 3, "forest_fraction": null}}
            {"lat": 1, "lon": 2, "values": {"forest_fraction": 80}}
            {"lat": 1, "lon": 2, "resolution": 0.25, "values": {"rain": 1}}
            {"lat": 1, "lon": 2, "values": {}}
            {"lat": 1, "lon": 2, "date": "2003-04-05", "values": {"rain": 4}}
            """
        },
    };

    /// <summary>The files are what Fixtures/write.mjs writes.</summary>
    public static TheoryData<Topic, string, string> Foreign => new()
    {
        {
            Topic.Footprints, "footprints", """
            {"id": 65150000200000001, "lat": 0.5, "lon": 2, "year": 2020, "agb_mg_ha": 101.3, "track": "é"}
            {"id": 18446744073709551615, "lat": 0.25, "lon": 3, "year": 2021, "agb_mg_ha": 0, "agb_sd_mg_ha": 1.5}
            {"id": 3, "lat": 112.5, "lon": 4, "year": 2021, "agb_mg_ha": 7}
            """
        },
        {
            Topic.ForestLoss, "forest-loss", """
            {"id": "a", "year": 2004, "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [0.1, 0], [0.1, 0.1], [0, 0]]]}}
            {"id": "b", "deleted": true}
            """
        },
        {
            Topic.Covariates, "covariates", """
            {"lat": 1, "lon": 2, "year": 2000, "values": {"rain": 3.5, "biome": 7}}
            {"lat": 1, "lon": 2, "values": {"biome": 2}}
            {"lat": 1, "lon": 2, "year": 2000, "values": {"rain": null}}
            {"lat": 1, "lon": 2, "year": 2000, "values": {}}
            {"lat": 1, "lon": 2, "year": 2000, "values": {"rain": 1e999, "biome": 1}}
            """
        },
        { Topic.Covariates, "covariates-map", """{"lat": 1, "lon": 2, "values": {"rain": 3.5, "gone": null}}""" },
    };

    [Theory]
    [MemberData(nameof(GoodAndBadRows))]
    public void Rows_give_the_changes_and_the_reasons_of_their_json(Topic topic, string lines)
    {
        byte[][] records = RecordsOf(lines);
        var columns = new JsonColumns(records.Length);
        Assert.All(records, (record, row) => Assert.True(columns.TryAdd(row, record)));

        AssertSame(topic, lines, BatchWriter.Split(columns.Columns, records.Length, partitions: 1, _ => []).Single().Value!);
    }

    [Theory]
    [InlineData("0.5")]
    [InlineData("-0.0")]
    [InlineData("1.5")]
    [InlineData("-0.5")]
    [InlineData("null")]
    public void A_full_layer_is_checked_alike_at_every_row(string value) => Assert.All(Enumerable.Range(0, 19), odd =>
    {
        IEnumerable<string> lines =
            from row in Enumerable.Range(0, 19)
            select $$$"""{{{{Here}}}, "values": {"forest_fraction": {{{(row == odd ? value : "0.25")}}}}}""";
        Rows_give_the_changes_and_the_reasons_of_their_json(Topic.Covariates, string.Join('\n', lines));
    });

    [Theory]
    [MemberData(nameof(Foreign))]
    public void Another_librarys_batches_are_read(Topic topic, string file, string lines) => AssertSame(topic, lines, Fixture(file));

    [Fact]
    public void Decimals_views_and_whole_floats_are_read_and_rows_are_numbered_across_record_batches()
    {
        byte[] stream = Batches.Stream(
            times: 2,
            ("id", new DoubleArray.Builder().Append(12).Append(65150000200000001).Build()),
            ("lat", new Decimal128Array.Builder(new Decimal128Type(9, 6)).Append(0.3m).Append(0.3m).Build()),
            ("lon", new FloatArray.Builder().Append(0.3f).Append(0.3f).Build()),
            ("year", new DoubleArray.Builder().Append(2000).Append(2000).Build()),
            ("kind", new StringViewArray.Builder().Append("degradation").Append("clearing").Build()),
            ("area_ha", new UInt16Array.Builder().Append(5).Append(5).Build()));

        IReadOnlyList<Change> rows = Assert.IsType<BatchChange>(Decode(Topic.ForestLoss, stream)).Rows;

        var loss = new PointDisturbance(2000, DisturbanceKind.Degradation, new Vertex(Lon: 0.30000001192092896, Lat: 0.3), 5);
        Assert.Equal(new RecordChange("12", 0, loss), rows[0]);
        Assert.Equal([2, 4], rows.OfType<RowRejection>().Select(row => row.Row));
        Assert.Equal("id: 6.51500002e16 is not a string or an integer.", ((RowRejection)rows[1]).Rejection.Reason);
    }

    [Fact]
    public void A_batch_that_cannot_be_read_whole_is_one_rejection()
    {
        static string Reason(byte[] stream) => Assert.IsType<Rejection>(Decode(Topic.Plots, stream)).Reason;
        Int32Array zeros = new Int32Array.Builder().AppendRange(new int[40_000]).Build();
        StringArray page = new StringArray.Builder().Append(new string('x', 10_000)).Build();
        var repeated = new DictionaryArray(new DictionaryType(Int32Type.Default, StringType.Default, ordered: false), zeros, page);
        IArrowArray nothing = new NullArray(1);
        byte[] good = Batches.Stream(("id", page));

        Assert.Contains("more than 65536 rows", Reason(Batches.Stream(times: 2, ("id", zeros))));
        Assert.Contains("more than 65536 rows", Reason(Batches.Stream(("id", new NullArray(int.MaxValue)))));
        Assert.Contains("once it is spelled out", Reason(Batches.Stream(("track", repeated))));
        Assert.Contains("more than 2000 columns", Reason(Batches.Stream([.. Enumerable.Repeat(("x", nothing), 2001)])));
        Assert.Contains("two columns named \"id\"", Reason(Batches.Stream(("id", zeros), ("id", zeros))));
        Assert.Contains("Arrow type binary", Reason(Batches.Stream(("id", new BinaryArray.Builder().Append([1]).Build()))));
        Assert.Contains("exactly one Arrow stream", Reason([.. good, .. good]));
        Assert.Contains("cut short", Reason(good[..^100]));
        Assert.Contains("not UTF-8", Reason([.. good[..^100], 0xFF, .. good[^99..]]));
    }

    [Theory]
    [InlineData(Topic.Footprints, "footprints")]
    [InlineData(Topic.ForestLoss, "forest-loss")]
    [InlineData(Topic.Covariates, "covariates")]
    [InlineData(Topic.Covariates, "covariates-map")]
    public void No_corruption_of_a_batch_throws_or_takes_much_memory(Topic topic, string file)
    {
        byte[] whole = Fixture(file);
        IEnumerable<byte[]> cut = Enumerable.Range(1, whole.Length).Select(length => whole[..length]);
        IEnumerable<byte[]> changed =
            from at in Enumerable.Range(0, whole.Length)
            from word in (byte[][])[[0], [1], [0x10], [0x7F], [0xFF], [0xE0, 0xFF, 0xFF, 0xFF]]
            select (byte[])[.. whole[..at], .. word, .. whole.Skip(at + word.Length)];

        Assert.All(cut.Concat(changed), damaged =>
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Assert.True(Decode(topic, damaged) is Rejection or BatchChange);
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 16 << 20);
        });
    }

    [Theory]
    [MemberData(nameof(GoodAndBadRows))]
    public void The_shortcut_for_flat_json_agrees_with_the_general_parser_whatever_the_text(Topic topic, string lines)
    {
        var random = new Random(1);
        byte[] likely = [.. "{}[]\",:-+.0123456789eE\\ \nnulid"u8];
        string[] unusual = ["""{"id": 1, "id": 2}""", """{"x": 1, "x": 2}""", """{"id": 7, "deleted": true} 1""", "{", "{}"];
        byte[][] records = [.. RecordsOf(lines), .. unusual.Select(Encoding.UTF8.GetBytes)];
        for (int trial = 0; trial < 10_000; trial++)
        {
            byte[] json = [.. records[trial % records.Length]];
            for (int changes = random.Next(3); changes > 0; changes--)
            {
                json[random.Next(json.Length)] = likely[random.Next(likely.Length)];
            }

            Assert.Equal(Describe(Decoder.DecodeAnyJson(topic, json)), Describe(Decode(topic, json)));
        }
    }

    /// <summary>The values are those of Apache Kafka's own UtilsTest.</summary>
    [Theory]
    [InlineData("21", -973932308)]
    [InlineData("abc", 479470107)]
    [InlineData("foobar", -790332482)]
    [InlineData("a-little-bit-long-string", -985981536)]
    [InlineData("a-little-bit-longer-string", -1486304829)]
    public void Keys_are_hashed_as_kafka_hashes_them(string key, int hash) =>
        Assert.Equal(hash, Partitioner.Murmur2(Encoding.UTF8.GetBytes(key)));

    [Fact]
    public void Wide_rows_are_cut_into_batches_that_a_default_broker_takes_and_keep_their_order()
    {
        string[] ids = [.. Enumerable.Range(0, 5_000).Select(row => $"{row,500}")];

        Message[] messages = [.. BatchWriter.Split([new DraftTexts("id", ids)], ids.Length, partitions: 1, _ => [])];

        Assert.All(messages, message => Assert.InRange(message.Value!.Length, 0, 900_000));
        Assert.Equal(
            ids,
            from message in messages
            from RowRejection row in ((BatchChange)Decode(Topic.Plots, message.Value!)).Rows
            select JsonElement.Parse(row.Json).GetProperty("id").GetString());
    }

    [Theory]
    [InlineData("""{"geometry": {"type": "Point", "coordinates": [1, 2]}}""")]
    [InlineData("""{"revision": 9007199254740993}""")]
    [InlineData("""{"tags": [1]}""")]
    [InlineData("""{"mine": "text, where the first row has a number"}""")]
    public void What_columns_would_change_stays_json(string json)
    {
        var columns = new JsonColumns(rows: 2);

        Assert.True(columns.TryAdd(0, [.. """{"mine": 1}"""u8]));
        Assert.False(columns.TryAdd(1, Encoding.UTF8.GetBytes(json)));
    }

    private static byte[] Fixture(string name) => File.ReadAllBytes(InRepository($"tests/Ingest/Fixtures/{name}.arrows"));

    private static byte[][] RecordsOf(string lines) => [.. lines.Split('\n').Select(Encoding.UTF8.GetBytes)];

    private static Change Decode(Topic topic, byte[] value) => Decoder.Decode(topic, new Message(null, value));

    private static void AssertSame(Topic topic, string lines, byte[] stream) => Assert.Equal(
        RecordsOf(lines).Select(json => Describe(Decoder.DecodeAnyJson(topic, json))),
        Batches.RowsOf(Assert.IsType<BatchChange>(Decode(topic, stream))).Select(Describe));

    /// <summary>Records compare their lists by reference, and take -0 for 0.</summary>
    private static string Describe(Change change) => change + JsonSerializer.Serialize<object?>(change switch
    {
        CovariateChange covariates => covariates.Values,
        RecordChange { Observation: ShapeDisturbance shaped } => shaped.Shape.Rings,
        RecordChange { Observation: BiomassObservation { Signal: RelativeHeights signal } } => signal.HeightsM,
        _ => null,
    });
}
