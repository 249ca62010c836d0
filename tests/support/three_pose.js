// Loads a GLB in three.js, poses it as the JSON in the second argument says, and prints the result.
import fs from 'node:fs';
import * as THREE from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

const { clip, time, turns } = JSON.parse(process.argv[3]);
const loader = new GLTFLoader();
// Node cannot decode images, and poses do not need them.
loader.register(() => ({ name: 'no_images', loadTexture: async () => new THREE.Texture() }));
const gltf = await loader.parseAsync(new Uint8Array(fs.readFileSync(process.argv[2])).buffer, '');

// three.js strips ':' and '.' from names, and keeps the original in userData.
const bones = new Map(), meshes = [];
gltf.scene.traverse(object => {
    if (object.isBone) bones.set(object.userData.name, object);
    if (object.isMesh) meshes.push(object);
});

if (clip !== null) {
    const mixer = new THREE.AnimationMixer(gltf.scene);
    const action = mixer.clipAction(gltf.animations[clip]).setLoop(THREE.LoopOnce);
    action.clampWhenFinished = true;
    action.play();
    mixer.setTime(time);
}
for (const [name, axis, degrees] of turns) {
    bones.get(name)['rotate' + axis.toUpperCase()](THREE.MathUtils.degToRad(degrees));
}
gltf.scene.updateMatrixWorld(true);

const point = new THREE.Vector3();
const verticesOf = mesh => Array.from({ length: mesh.geometry.attributes.position.count },
    (_, v) => mesh.localToWorld(mesh.getVertexPosition(v, point)).toArray());
console.log(JSON.stringify({
    clips: gltf.animations.map(animation => animation.name),
    joints: Object.fromEntries([...bones].map(
        ([name, bone]) => [name, bone.getWorldPosition(point).toArray()])),
    meshes: meshes.map(verticesOf),
}));
