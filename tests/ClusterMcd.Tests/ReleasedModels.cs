using System.Text.Json;

namespace ClusterMcd.Tests;

/// <summary>The models that releases wrote. Each release has a folder of fixtures, with a record of its labels.</summary>
/// <param name="record">The name of the file that lists the models of one format.</param>
internal sealed class ReleasedModels(string record)
{
    /// <summary>Each model's path among the fixtures.</summary>
    public TheoryData<string> Names =>
        [
            .. Directory
                .GetDirectories(Repository.Fixture(""))
                .SelectMany(
                    folder => RecordIn(folder).EnumerateObject(),
                    (folder, model) => $"{Path.GetFileName(folder)}/{model.Name}"
                ),
        ];

    /// <summary>Returns what the release recorded for a model.</summary>
    public JsonElement Expected(string name) =>
        RecordIn(Path.GetDirectoryName(Repository.Fixture(name))!).GetProperty(Path.GetFileName(name));

    private JsonElement RecordIn(string folder) => JsonElement.Parse(File.ReadAllText(Path.Join(folder, record)));
}
