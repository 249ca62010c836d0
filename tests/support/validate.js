// Prints the Khronos validator's errors and warnings for each file, as one JSON array a line.
import fs from 'node:fs';
import path from 'node:path';
import validator from 'gltf-validator';

for (const file of process.argv.slice(2)) {
    const beside = async uri =>
        new Uint8Array(fs.readFileSync(path.join(path.dirname(file), decodeURIComponent(uri))));
    const report = await validator.validateBytes(new Uint8Array(fs.readFileSync(file)), {
        maxIssues: 0,
        externalResourceFunction: beside,
    });
    console.log(JSON.stringify(report.issues.messages.filter(issue => issue.severity <= 1)));
}
