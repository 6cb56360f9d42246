using System.Text.Json;
using Microsoft.ML;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.ML;

public sealed class ReleasedZipTests
{
    private static readonly ReleasedModels Released = new("mlnet-labels.json");

    public static TheoryData<string> Models => Released.Names;

    [Theory]
    [MemberData(nameof(Models))]
    public void A_released_model_loads_with_its_centers_and_scores_as_it_did(string name)
    {
        var ml = new MLContext();
        JsonElement expected = Released.Expected(name);
        ITransformer model = ml.Model.Load(Repository.Fixture(name), out _);

        // The stock scorer holds its centers in single precision.
        Verify.Close(Flat(expected.Get<double[][]>("centers")), Flat(model.GetMcdCenters()), 1e-6);
        IDataView rows = ml.View(expected.Get<double[][]>("rows"));
        Assert.Equal(expected.Get<uint[]>("keys"), model.Keys(rows));
        Verify.Close(
            Flat(expected.Get<double[][]>("scores")),
            model.Scores(rows).SelectMany(scores => scores).Select(score => (double)score),
            1e-5,
            absolute: 1e-4
        );
    }
}
