using ClusterMcd.Clustering;
using ClusterMcd.ML;
using ClusterMcd.Optimization;
using Microsoft.ML;
using Microsoft.ML.Data;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.ML;

public class TrainerTests
{
    private readonly MLContext ml = new();

    public static TheoryData<Objective> Objectives => [.. Enum.GetValues<Objective>()];

    [Theory]
    [InlineData(0)]
    [InlineData(1e5)]
    public void Scores_are_squared_distances_and_keys_count_from_one(double offset)
    {
        IDataView data = ml.View(MLData.Rounded(B, offset));
        McdTransformer model = ml.Clustering.Trainers.Mcd(numberOfClusters: 2).Fit(data);
        uint[] keys = model.Keys(data);
        Assert.Equal([keys[0], keys[0], 3 - keys[0], 3 - keys[0]], keys);
        Assert.Equal((0.25f, 110.25f), (model.Scores(data)[0][keys[0] - 1], model.Scores(data)[0][2 - keys[0]]));
        Assert.Equal((1, DescentStatus.Stationary), (model.Model.Cost, model.Model.Status));

        VBuffer<float>[]? centroids = null;
        model.Model.GetClusterCentroids(ref centroids, out int k);
        Assert.Equal((2, (float)offset + 0.5f), (k, centroids[keys[0] - 1].GetValues()[0]));
    }

    [Theory]
    [MemberData(nameof(Objectives))]
    public void Output_columns_have_the_stock_types_and_annotations(Objective objective)
    {
        static IEnumerable<string> Describe(DataViewSchema schema) =>
            schema.Select(column =>
                $"{column.Name} {column.Type} "
                + string.Join(
                    ", ",
                    column
                        .Annotations.Schema.Select(annotation =>
                            $"{annotation.Name}: {annotation.Type} = {(annotation.Type is TextDataViewType ? Read<ReadOnlyMemory<char>>(column, annotation.Name) : Read<uint>(column, annotation.Name))}"
                        )
                        .Order()
                )
            );
        static object? Read<T>(DataViewSchema.Column column, string name)
        {
            T value = default!;
            column.Annotations.GetValue(name, ref value);
            return value;
        }

        IDataView data = ml.View(MLData.Rounded(Blobs(60, 2, 3, 5, out _), 100));
        Assert.Equal(
            Describe(ml.Clustering.Trainers.KMeans(numberOfClusters: 3).Fit(data).Transform(data).Schema),
            Describe(ml.Trainer(objective, 3).Fit(data).Transform(data).Schema)
        );
    }

    [Theory]
    [MemberData(nameof(Objectives))]
    public void Keys_and_scores_equal_the_librarys_far_from_the_origin(Objective objective)
    {
        foreach (double offset in objective == Objective.Cosine ? [0] : new[] { 0, 100, 1e3, 1e5, 1e7 })
        {
            double[][] rows = MLData.Rounded(Blobs(1500, 4, 6, 2, out _), offset);
            ClusteringResult library = Clusterer.Fit(rows, new() { Clusters = 6, Objective = objective });
            IDataView data = ml.View(rows);
            McdTransformer model = ml.Trainer(objective, 6).Fit(data);
            Assert.Equal(library.Centers, model.Model.Centers);
            foreach ((double[] row, uint key, float[] scores) in rows.Zip(model.Keys(data), model.Scores(data)))
            {
                double[] expected = [.. library.Centers.Select(center => RowCost(objective, row, center))];
                Assert.InRange(expected[key - 1], 0, expected.Min() + 1e-4);
                Verify.Close(expected, scores.Select(score => (double)score), 1e-4);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Objectives))]
    public void A_pipeline_with_steps_before_and_after_evaluates_and_predicts(Objective objective)
    {
        IDataView data = ml.View(Blobs(300, 8, 3, 30, out _), classes: 3);
        var pipeline = ml
            .Transforms.Conversion.MapValueToKey("Class", "Label")
            .Append(ml.Transforms.NormalizeMeanVariance("Features"))
            .Append(ml.Trainer(objective, 3))
            .Append(ml.Transforms.CopyColumns("Segment", "PredictedLabel"));
        ITransformer fitted = pipeline.Fit(data);
        foreach (ITransformer model in new[] { fitted, ml.SaveAndLoad(fitted, data) })
        {
            Verify.Close(
                1,
                ml.Clustering.Evaluate(model.Transform(data), "Class", featureColumnName: "Features").NormalizedMutualInformation
            );
            Assert.Equal(model.Keys(data), model.Transform(data).GetColumn<uint>("Segment"));
            using var engine = ml.Model.CreatePredictionEngine<Row, Prediction>(
                model,
                inputSchemaDefinition: MLData.Definition(8)
            );
            Assert.Equal(
                fitted.Keys(data),
                ml.Data.CreateEnumerable<Row>(data, false).Select(row => engine.Predict(row).PredictedLabel)
            );
        }

        Assert.All(ml.Clustering.CrossValidate(data, pipeline, 3, "Class"), fold =>
            Verify.Close(1, fold.Metrics.NormalizedMutualInformation)
        );
    }

    [Theory]
    [InlineData(Objective.KMeans)]
    [InlineData(Objective.Cosine)]
    public void Featurized_text_is_clustered_by_topic(Objective objective)
    {
        string[] texts =
        [
            "red apple pie",
            "green apple pie",
            "apple pie recipe",
            "fast diesel engine",
            "old diesel engine",
            "diesel engine repair",
        ];
        IDataView data = ml.Data.LoadFromEnumerable(texts.Select(text => new Row { Label = text }));
        uint[] keys = ml.Transforms.Text.FeaturizeText("Features", "Label").Append(ml.Trainer(objective, 2)).Fit(data).Keys(data);
        Assert.Equal(texts.Select(text => text.Contains("apple") ? keys[0] : 3 - keys[0]), keys);
    }

    [Theory]
    [MemberData(nameof(Objectives))]
    public void Rows_with_NaN_are_skipped_counted_and_given_key_zero(Objective objective)
    {
        IDataView data = ml.View([
            [100, 1],
            [101, 1],
            [double.NaN, 1],
            [100, 9],
            [101, 9],
            [1, double.PositiveInfinity],
        ]);
        McdTransformer model = ml.Trainer(objective, 2).Fit(data);
        Assert.Equal(2, model.Model.SkippedRows);
        Assert.Equal([2, 2], model.Model.Sizes);
        Assert.All(new[] { model, ml.SaveAndLoad(model, data) }, each =>
            Assert.Equal([false, false, true, false, false], each.Keys(data)[..5].Select(key => key == 0))
        );
    }

    [Fact]
    public void Values_whose_squares_overflow_the_stock_scorer_are_refused() =>
        Assert.Contains(
            "Normalize",
            Assert.Throws<ArgumentException>(() => ml.Trainer(Objective.KMeans, 2).Fit(ml.View(Line(-1e20, 1e20)))).Message
        );

    [Fact]
    public void Weights_count_in_the_centers() =>
        Assert.Equal(
            Line(1),
            ml.Clustering.Trainers.Mcd("Features", "Weight", 1).Fit(ml.View(Line(0, 10), [9, 1])).Model.Centers
        );

    [Fact]
    public void Options_reach_the_fit_and_an_outlier_keeps_its_nearest_key()
    {
        IDataView data = ml.View([.. B, [500]]);
        McdTransformer model = ml
            .Clustering.Trainers.Mcd(
                new McdTrainer.Options
                {
                    NumberOfClusters = 2,
                    FixedCenters = Line(0),
                    Constraints = ConvexSet.Box([2], [9]),
                    OutlierDistance = 5,
                }
            )
            .Fit(data);
        Assert.Equal(Line(0, 9), model.Model.Centers);
        Assert.Equal((1 + 1 + 4 + 25, 1), (model.Model.Cost, model.Model.Outliers));
        Assert.Equal([1, 1, 2, 2, 2], model.Keys(data).Select(key => (int)key));

        var lloyd = new McdTrainer.Options
        {
            NumberOfClusters = 2,
            Algorithm = Algorithm.Lloyd,
            InitialCenters =
            [
                [2, 0],
                [2, 1],
            ],
        };
        Assert.Equal(
            16,
            ml.Clustering.Trainers.Mcd(lloyd)
                .Fit(
                    ml.View([
                        [0, 0],
                        [4, 0],
                        [0, 1],
                        [4, 1],
                    ])
                )
                .Model.Cost
        );
    }

    [Fact]
    public void The_data_is_read_once_and_fits_repeat()
    {
        int passes = 0;
        IEnumerable<Row> Rows()
        {
            passes++;
            foreach (double[] row in Gaussian(new Random(1), 200, 2))
                yield return new() { Features = [(float)row[0] + 50, (float)row[1]] };
        }

        double[][] Fit() =>
            new MLContext().Clustering.Trainers.Mcd().Fit(ml.Data.LoadFromEnumerable(Rows(), MLData.Definition(2))).Model.Centers;
        Assert.Equal(Fit(), Fit());
        Assert.Equal(2, passes);
    }

    [Fact]
    public void Sparse_data_too_large_for_memory_is_refused_before_it_is_made_dense()
    {
        IEnumerable<SparseRow> endless = Enumerable
            .Range(0, int.MaxValue)
            .Select(i => new SparseRow { Features = new(1 << 20, 1, [1], [i]) });
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains(
            "too large for memory",
            Assert
                .Throws<InvalidOperationException>(() =>
                    ml.Clustering.Trainers.Mcd(new() { Objective = Objective.Weber }).Fit(ml.Data.LoadFromEnumerable(endless))
                )
                .Message
        );
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 << 20);
    }

    [Theory]
    [InlineData("Nothing", null, "'Nothing' must be a known-size vector of Single, but it is missing")]
    [InlineData("Weight", null, "'Weight' must be a known-size vector of Single, but it is a scalar of Single")]
    [InlineData("Features", "Label", "'Label' must be a scalar of Single, but it is a scalar of String")]
    public void A_wrong_column_is_named_with_the_type_wanted(string features, string? weights, string message)
    {
        McdTrainer trainer = ml.Clustering.Trainers.Mcd(features, weights);
        Assert.Contains(message, Assert.Throws<ArgumentOutOfRangeException>(() => trainer.Fit(ml.View(B))).Message);

        // A chain asks for the output schema before it fits anything.
        var error = Assert.Throws<ArgumentOutOfRangeException>(() =>
            ml.Transforms.CopyColumns("Copy", "Label").Append(trainer).Fit(ml.View(B))
        );
        Assert.Contains(message, error.Message);
        Assert.Contains("GetOutputSchema", error.StackTrace);
    }

    private sealed class SparseRow
    {
        [VectorType(1 << 20)]
        public VBuffer<float> Features { get; set; }
    }
}
