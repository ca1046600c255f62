using System.Text;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Tests.Ingest;

/// <summary>A sinusoidal pixel of MODIS is 463.3127 m square, or 21.4659 ha.</summary>
public sealed class BurnDateTests : IDisposable
{
    private const double Side = 463.312716528;
    private const double PixelHa = 21.4659;
    private const string Sinusoidal = "-ot Int16 -a_srs '+proj=sinu +R=6371007.181'";

    private readonly Intake intake = new("0,44,2,46");

    public void Dispose() => intake.Dispose();

    [Fact]
    public async Task Neighbouring_tiles_add_up_and_special_codes_are_no_fire()
    {
        await intake.RasterAsync("MCD64A1.A2004336.h18v04.tif", "0 -1 366|-2 340 340", Side, Sinusoidal, 100 * Side, 10_800 * Side);
        await intake.RasterAsync("MCD64A1.A2004336.h19v04.tif", "366 0|340 0", Side, Sinusoidal, 103 * Side, 10_800 * Side);

        string said = await intake.RunAsync("ingest burned-area MCD64A1.A2004336.h18v04.tif MCD64A1.A2004336.h19v04.tif");

        Assert.Contains("read 3 burned pixels", said);
        Assert.Equal(5 * PixelHa, await intake.DisturbedAsync("burned_ha", "year = 2004"), tolerance: 1e-3 * 5 * PixelHa);
    }

    [Theory]
    [InlineData("MCD64A1.A2004032.tif", "", "2004-02")]
    [InlineData("MCD64A1.061_Burn_Date_doy2004032_aid0001.tif", "", "2004-02")]
    [InlineData("MCD64monthly.A2003060.Win08.061.burndate.tif", "", "2003-03")]
    [InlineData("fires.tif", "--product mcd64a1 --year 2000", "2000-02")]
    public async Task Day_60_is_in_February_only_in_a_leap_year(string name, string options, string month)
    {
        await intake.RasterAsync(name, "60", 0.001, "-ot Int16", 1.001, 45.001);

        await intake.RunAsync($"ingest burned-area {name} {options}");

        Assert.Contains($":{month}", Assert.Single(intake.Live<PointDisturbance>()).Key);
    }

    [Fact]
    public async Task Bytes_cannot_hold_the_last_months_and_the_user_is_told()
    {
        await intake.RasterAsync("MCD64A1.A2010244.tif", "250 254 255", 0.001, "-ot Byte", 1, 45);

        string said = await intake.RunAsync("ingest burned-area MCD64A1.A2010244.tif");

        Assert.Contains("read 1 burned pixel\n", said);
        Assert.Contains("cannot hold a day after 253", said);
    }

    [Theory]
    [InlineData("MCD64A1.A2003335.tif", "366", "a pixel is 366")]
    [InlineData("MCD64A1.A2003213.tif", "3", "a pixel is 3")]
    [InlineData("MCD64A1.A2003213_Burn_Date_Uncertainty.tif", "0", "other layers")]
    [InlineData("MCD64A1.tif", "3", "--year YEAR")]
    public async Task What_is_no_burn_date_is_refused(string name, string pixel, string message)
    {
        await intake.RasterAsync(name, pixel, 0.001, "-ot Int16", 1, 45);

        await intake.RefusedAsync($"ingest burned-area {name}", message);
    }

    [Fact]
    public async Task A_name_stays_one_word_in_the_command_that_converts_HDF4()
    {
        File.WriteAllBytes(intake["it's$(x).hdf"], [0x0E, 0x03, 0x13, 0x01, .. Encoding.ASCII.GetBytes("rest")]);

        string error = await intake.RefusedAsync("ingest burned-area it's$(x).hdf", "it is HDF4");

        Assert.Equal(
            $"HDF4_EOS:EOS_GRID:\"{intake["it's$(x).hdf"]}\":MOD_Grid_Monthly_500m_DB_BA:\"Burn Date\"\nit's$(x)_BurnDate.tif\n",
            await intake.ShellAsync($"printf '%s\\n' {error.Split("gdal_translate ")[1]}"));
    }
}
