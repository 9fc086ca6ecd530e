using BayesGlm.Tests.Data;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.DataView;

public class DataViewTests
{
    private static readonly MLContext Context = new(seed: 1);

    [Fact]
    public void A_data_frame_keeps_its_nulls_missing()
    {
        IDataView frame = new DataFrame(
            new Int32DataFrameColumn("count", [3, null]),
            new DecimalDataFrameColumn("price", [null, 1.25m]),
            new BooleanDataFrameColumn("sold", [null, true]),
            new StringDataFrameColumn("zone", ["A", null]),
            new DateTimeDataFrameColumn("day", new DateTime?[] { new(2024, 3, 1), null }));

        var data = frame.ToDataset();

        data.Without("day").Describe().Should().Be("count=3|NA price=NA|1.25 sold:NA|TRUE zone:A|NA");
        Refused(() => data.Column("day"), "'day'", "dates");
    }

    [Fact]
    public void A_data_frame_loaded_from_a_file_matches_the_file()
    {
        string path = Repository.SampleData("leukaemia");

        DataFrame.LoadCsv(path).ToDataset().Describe().Should().Be(Dataset.ReadCsv(path).Describe());
    }

    [Fact]
    public void A_view_gives_its_scalars_keys_and_slots_and_leaves_out_ragged_vectors() =>
        Houses().ToDataset().Describe()
            .Should().Be("Size=1.5|NA Rooms=2|3 Sold:TRUE|FALSE Zone:north|NA Grade:2|0 Place.0=1|3 Place.1=2|4");

    [Fact]
    public void A_transformed_view_gives_the_meanings_of_keys_and_the_names_of_slots()
    {
        var houses = Houses();
        var steps = Context.Transforms.Conversion.MapValueToKey("Zone")
            .Append(Context.Transforms.Concatenate("Features", "Size", "Place"))
            .Append(Context.Transforms.Conversion.MapValueToKey("Rooms"));

        var data = steps.Fit(houses).Transform(houses).ToDataset();

        data.Texts("Zone").Should().Equal("north", null);
        data.Numbers("Features.Size").Should().Equal(1.5, double.NaN);
        data.Column("Rooms").Should().BeOfType<BayesGlm.Data.FactorVariable>().Which.Levels.Should().Equal("2", "3");
    }

    private static IDataView Houses() => Context.Data.LoadFromEnumerable<House>(
        [new(1.5f, 2, true, "north", 2, [1, 2], [1]), new(float.NaN, 3, false, "", 0, [3, 4], [1, 2])]);

    public sealed record House(
        float Size, int Rooms, bool Sold, string Zone, [property: KeyType(3)] uint Grade, [property: VectorType(2)] float[] Place, float[] Offers);
}
