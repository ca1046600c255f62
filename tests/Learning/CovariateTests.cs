using StreamCarbon.Learning;
using StreamCarbon.Learning.Spatial;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Tests.Learning;

public sealed class CovariateTests
{
    /// <summary>By hand: of the 20 pairs that touch, the 8 with the centre are (0, 2) and the others (0, 0).</summary>
    [Fact]
    public void Texture_of_one_bright_pixel() =>
        Assert.Equal(new Texture(0.4f, 0.64f, 0.68f, 1.6f), Texture.Of([0, 0, 0, 0, 2.5f, 0, 0, 0, 0], low: 0, high: Texture.Levels));

    /// <summary>By hand: the one pair that is left has the levels 0 and 31.</summary>
    [Fact]
    public void Texture_leaves_out_missing_pixels_and_clamps_the_rest()
    {
        const float None = float.NaN;

        Assert.Equal(new Texture(15.5f, 240.25f, 1f / 962, 961), Texture.Of([-5, 9, None, None, None, None, None, None, None], 0, 1));
        Assert.Equal(float.NaN, Texture.Of([None, None, None, None, 1, None, None, None, None], 0, 1).Contrast);
    }

    /// <summary>By hand: the first two have a correlation of -0.9, and the third has none above 0.3 with either.</summary>
    [Theory]
    [InlineData(-1, 1, 3)]
    [InlineData(1, 0, 3)]
    public void The_later_of_a_correlated_pair_is_dropped_unless_it_is_kept(int kept, params int[] dropped)
    {
        Feature[] features = [new([1, 2, 3, 4, 5]), new([5, 4, 3, 1, 2]), new([2, 5, 1, 4, 3]), new([6, 6, 6, 6, 6])];

        Assert.Equal(dropped, CorrelationScreen.Drop(features, 0.8, feature => feature == kept).Select(drop => drop.Feature));
    }
}
