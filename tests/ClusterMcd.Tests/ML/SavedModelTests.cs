using ClusterMcd.Clustering;
using ClusterMcd.ML;
using Microsoft.ML;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.ML;

public class SavedModelTests
{
    private static readonly double[][] Corners =
    [
        [1000, 2000],
        [1000, 2002],
        [1000, 2001],
        [1010, 2000],
    ];
    private readonly MLContext ml = new();

    public static TheoryData<Objective> Objectives => [.. Enum.GetValues<Objective>()];

    [Theory]
    [MemberData(nameof(Objectives))]
    public void A_model_loads_with_its_centers_for_small_and_large_k(Objective objective)
    {
        foreach (int k in new[] { 1, 3, 4096 })
        {
            double[][] rows = MLData.Rounded(Gaussian(new Random(k), k + 50, 3), k == 3 ? 1000 : 0);
            IDataView data = ml.View(rows),
                some = ml.View(rows[..40]);
            McdTransformer model = ml
                .Clustering.Trainers.Mcd(
                    new McdTrainer.Options
                    {
                        Objective = objective,
                        NumberOfClusters = k,
                        Effort = Effort.Fast,
                    }
                )
                .Fit(data);
            ITransformer loaded = ml.SaveAndLoad(model, data);
            Verify.Close(Flat(model.Model.Centers), Flat(loaded.GetMcdCenters()), objective == Objective.KMeans ? 1e-6 : 0);
            Assert.Equal(model.Keys(some), loaded.Keys(some));
            Assert.Equal(Flat([.. model.Scores(some).Select(Widen)]), Flat([.. loaded.Scores(some).Select(Widen)]));
            Assert.Equal(
                model.Transform(some).Schema.Select(column => (column.Name, column.Type)),
                loaded.Transform(some).Schema.Select(column => (column.Name, column.Type))
            );
        }
    }

    [Theory]
    [MemberData(nameof(Objectives))]
    public void A_model_loads_in_a_fresh_process_and_k_means_needs_no_reference_to_us(Objective objective)
    {
        using var sandbox = new Sandbox();
        IDataView data = ml.View(Corners);
        McdTransformer model = ml.Trainer(objective, 2).Fit(data);
        ml.Model.Save(model, data.Schema, sandbox["model.zip"]);

        string app =
            objective == Objective.KMeans
                ? Repository.Built("tests/StockApp", "StockApp")
                : Repository.Built("tests/ModelApp", "ModelApp");
        Assert.Equal(objective != Objective.KMeans, Directory.EnumerateFiles(Path.GetDirectoryName(app)!, "ClusterMcd*").Any());
        string[] lines = Child.Run("dotnet", app, sandbox["model.zip"], "1000,2000", "1010,2000").Lines;
        foreach ((string line, int row) in lines.Zip([0, 3]))
            Verify.Close(
                [model.Keys(data)[row], .. Widen(model.Scores(data)[row])],
                line.Split(' ').Select(Repository.Number),
                1e-6
            );
        Assert.Equal(2, lines.Length);
    }

    [Theory]
    [InlineData("kmeans", 25)]
    [InlineData("kmedians", 7)]
    [InlineData("weber", 5)]
    [InlineData("kcenter", 5)]
    [InlineData("cosine", 0.04)]
    public void Models_saved_by_format_version_1_still_load(string objective, double score)
    {
        ITransformer model = ml.Model.Load(Repository.Fixture($"mlnet-v1-{objective}.zip"), out _);
        bool cosine = objective == "cosine";
        IDataView data = ml.View(
            cosine
                ?
                [
                    [4, 3],
                ]
                :
                [
                    [1003, 2004],
                ]
        );
        Verify.Close(cosine ? [0.6, 0.8, 0, -1] : [1000, 2000, 1100, 2000], Flat(model.GetMcdCenters()));
        Assert.Equal([1u], model.Keys(data));
        Verify.Close(score, model.Scores(data)[0][0], 1e-6);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e5)]
    public void Onnx_Runtime_agrees_with_our_keys(double offset)
    {
        double[][] rows = MLData.Rounded(Blobs(200, 3, 5, 6, out _), offset);
        IDataView data = ml.View(rows);
        McdTransformer model = ml.Trainer(Objective.KMeans, 5).Fit(data);
        using var stream = new MemoryStream();
        ml.Model.ConvertToOnnx(model, data, stream, "PredictedLabel", "Score");

        using var session = new InferenceSession(stream.ToArray());
        foreach ((double[] row, uint key, float[] scores) in rows.Zip(model.Keys(data), model.Scores(data)))
        {
            using var outputs = session.Run([
                NamedOnnxValue.CreateFromTensor(
                    "Features",
                    new DenseTensor<float>(row.Select(value => (float)value).ToArray(), [1, 3])
                ),
            ]);

            // As for the stock trainer, ONNX counts from 0.
            Assert.Equal(
                key - 1,
                outputs
                    .Single(output => output.Name.StartsWith("PredictedLabel", StringComparison.Ordinal))
                    .AsEnumerable<uint>()
                    .Single()
            );
            Verify.Close(
                Widen(scores),
                Widen([
                    .. outputs.Single(output => output.Name.StartsWith("Score", StringComparison.Ordinal)).AsEnumerable<float>(),
                ]),
                1e-3
            );
        }
    }

    [Theory]
    [InlineData(Objective.KMedians)]
    [InlineData(Objective.Weber)]
    [InlineData(Objective.KCenter)]
    [InlineData(Objective.Cosine)]
    public void Other_objectives_refuse_to_export(Objective objective)
    {
        IDataView data = ml.View(Corners);
        ITransformer alone = ml.Trainer(objective, 2).Fit(data);
        ITransformer between = ml
            .Transforms.NormalizeMinMax("Features")
            .Append(ml.Trainer(objective, 2))
            .Append(ml.Transforms.CopyColumns("Copy", "Score"))
            .Fit(data);
        Assert.All(new[] { alone, between, ml.SaveAndLoad(alone, data), ml.SaveAndLoad(between, data) }, model =>
        {
            using var stream = new MemoryStream();
            Assert.Contains(
                "ONNX",
                Assert.Throws<InvalidOperationException>(() => ml.Model.ConvertToOnnx(model, data, stream)).Message
            );
            Assert.Equal(0, stream.Length);
        });
    }

    private static double[] Widen(float[] values) => [.. values.Select(value => (double)value)];
}
