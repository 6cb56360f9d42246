using ClusterMcd.Clustering;
using ClusterMcd.ML;
using ClusterMcd.Tests.ML;
using Microsoft.ML;
using Microsoft.ML.Trainers;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Shapes;

public sealed class ShapeTrainerTests
{
    private readonly MLContext ml = new();

    private McdTransformer Fit(IDataView data, Shape shape, int k, Objective objective = Objective.KMeans) =>
        ml.Clustering.Trainers.Mcd(new McdTrainer.Options { NumberOfClusters = k, Shape = shape, Objective = objective }).Fit(data);

    [Theory]
    [InlineData(Shape.Oval, Shape.Oval, Objective.KMeans)]
    [InlineData(Shape.Auto, Shape.Free, Objective.KMeans)]
    [InlineData(Shape.Free, Shape.Free, Objective.Cosine)]
    public void A_shape_finds_its_groups_and_scores_alike_after_saving(Shape asked, Shape fitted, Objective objective)
    {
        Groups groups = (fitted == Shape.Oval ? Groups.Cigars(k: 2) : Groups.Rings()).Map(row => [.. row, 4]);
        IDataView data = ml.View(groups.Rows);
        McdTransformer model = Fit(data, asked, 2, objective);
        uint[] keys = model.Keys(data);
        Assert.Equal(fitted, model.Model.Shape);
        Assert.Equal(1, groups.Score([.. keys.Select(key => (int)key)]), 9);
        Assert.Equal(keys, model.Scores(data).Select(scores => (uint)Array.IndexOf(scores, scores.Min()) + 1));

        ITransformer loaded = ml.SaveAndLoad(model, data);
        Assert.Equal(keys, loaded.Keys(data));
        Assert.Equal(model.Scores(data), loaded.Scores(data));
        Assert.Equal(model.Model.Centers, loaded.GetMcdCenters());
    }

    [Fact]
    public void The_score_of_ovals_is_minus_the_logarithm_of_the_probability()
    {
        double[][] rows = MLData.Rounded(Groups.Cross().Rows);
        McdTransformer model = Fit(ml.View(rows), Shape.Oval, 2);
        Labeling labeling = ClusterModel.FromOvals(model.Model.Ovals!).Label(RowMatrix.FromRows(rows));
        Verify.Close(
            rows.Select((_, row) => labeling.ConfidenceOf(row)),
            model.Scores(ml.View(rows)).Select(scores => Math.Exp(-scores.Min())),
            1e-6
        );
        Assert.Equal([0u], model.Keys(ml.View([[double.NaN, 0]])));
    }

    [Fact]
    public void A_shape_does_not_pass_for_stock_k_means()
    {
        IDataView data = ml.View(B);
        McdTransformer model = Fit(data, Shape.Oval, 2);
        Assert.Throws<InvalidCastException>(() => (KMeansModelParameters)model.Model);
        var error = Assert.Throws<InvalidOperationException>(() => ml.Model.ConvertToOnnx(model, data, Stream.Null));
        Assert.Contains("ONNX", error.Message);
    }

    /// <summary>
    /// Both were fitted to the rows 0, 1, 10 and 11. The ovals have the variance 1/4, and each row is its own part.
    /// </summary>
    [Theory]
    [InlineData("oval", 0, 20)]
    [InlineData("free", 16, 25)]
    public void Models_saved_by_format_version_2_load(string shape, double own, double other)
    {
        ITransformer model = ml.Model.Load(Repository.Fixture($"mlnet-v2-{shape}.zip"), out _);
        IDataView data = ml.View(Line(5));
        Verify.Close([0.5, 10.5], Flat(model.GetMcdCenters()).Order());
        Verify.Close(0.5, model.GetMcdCenters()[model.Keys(data)[0] - 1][0]);
        Verify.Close([own, other], model.Scores(data)[0].Order().Select(score => (double)score), 1e-6, absolute: 1e-6);
    }
}
